;;; tagseek.el --- Find any symbol or text in a project as you type  -*- lexical-binding: t; -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: tools, matching
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A client for the tagseek language server, which indexes a project of any
;; language with no build set-up.
;;
;; `tagseek-symbols', `tagseek-search' and `tagseek-grep' search as you type,
;; or with a prefix argument list their results in an Xref buffer.
;; `tagseek-word' searches for the symbol at point.  `tagseek-save-search'
;; keeps a query, and you are then told when a file begins to match it.
;;
;; The global `tagseek-mode' starts the server as files are visited.  In a
;; mode that Eglot knows no server for, Eglot runs tagseek.  Elsewhere this
;; package keeps a connection of its own, which also serves Xref in the buffers
;; that Eglot does not manage.

;;; Code:

(require 'cl-lib)
(require 'eglot)
(require 'icomplete)
(require 'jsonrpc)
(require 'project)
(require 'url-util)
(require 'xref)

;;;; Options

(defgroup tagseek nil
  "Find any symbol or text in a project as you type."
  :group 'tools)

(defcustom tagseek-program "tagseek"
  "The server: a name on the variable `exec-path', or an absolute file name."
  :type 'string
  :risky t)

(defcustom tagseek-settings nil
  "The server's settings, such as (:exclude [\"build/\"]).
They take effect at `tagseek-restart'."
  :type 'plist
  :risky t)

(defcustom tagseek-start-eglot t
  "Whether `tagseek-mode' starts Eglot in the modes that have no other server."
  :type 'boolean)

(defcustom tagseek-preview t
  "Whether a picker shows the place of its current candidate."
  :type 'boolean)

(defface tagseek-kind '((t :inherit font-lock-type-face :italic nil))
  "The kind and container of a candidate.")

(defface tagseek-path '((t :inherit shadow))
  "The place of a candidate.")

;;;; Connections

(defclass tagseek--client ()
  ((last-id :initform nil))
  :documentation "What both sorts of connection to the server have.")

(defclass tagseek--eglot-server (eglot-lsp-server tagseek--client) ()
  :documentation "A server that Eglot runs.")

(defclass tagseek--connection (jsonrpc-process-connection tagseek--client)
  ((sent :initform nil :documentation "Each unsaved file that was sent, with its buffer's tick."))
  :documentation "A server that this package runs.")

(defvar tagseek--connections nil
  "This package's own connections, by the root of their project.")

(defvar tagseek--progress ""
  "What the mode line says of indexing.")

(defun tagseek--command (&rest _)
  "Return the command line of the server."
  (list (or (executable-find tagseek-program)
            (user-error "The tagseek program was not found: run `sudo make install' in its repository, or set `tagseek-program'"))
        "--stdio"))

(defun tagseek--settings ()
  "Return `tagseek-settings' as a JSON object."
  (or tagseek-settings (make-hash-table)))

(defun tagseek--root ()
  "Return the root of the current project, or nil if tagseek cannot serve it."
  (unless (file-remote-p default-directory)
    (when-let* ((root (or (locate-dominating-file default-directory ".tagseek.json")
                          (when-let* ((project (project-current)))
                            (project-root project)))))
      (expand-file-name root))))

(defun tagseek--uri (file)
  "Return the URI of FILE."
  (concat "file://" (mapconcat #'url-hexify-string (split-string (directory-file-name file) "/") "/")))

(defun tagseek--file (uri)
  "Return the file name in URI."
  (decode-coding-string (url-unhex-string (string-remove-prefix "file://" uri) t) 'utf-8))

(defun tagseek--log (text)
  "Add TEXT to the log."
  (with-current-buffer (get-buffer-create "*tagseek log*")
    (goto-char (point-max))
    (insert (format-time-string "%T ") text "\n")))

(defun tagseek--notified (_connection method params)
  "Take the server's notification of METHOD, with PARAMS."
  (cl-destructuring-bind (&key value message name count &allow-other-keys) params
    (pcase method
      ('$/progress
       (setq tagseek--progress (if (equal (plist-get value :kind) "end") ""
                                 (format " tagseek:%d%%%%" (plist-get value :percentage))))
       (force-mode-line-update t))
      ('window/logMessage (tagseek--log message))
      ('window/showMessage (tagseek--log message) (message "%s" message))
      ('tagseek/savedMatch
       (message "tagseek: %d more %s %s" count (if (= count 1) "file matches" "files match") name)))))

(defun tagseek--connect (root)
  "Start a server for ROOT, and return the connection."
  (let* ((command (tagseek--command))
         (name (format "tagseek %s" (abbreviate-file-name root)))
         (connection
          (make-instance 'tagseek--connection
                         :name name
                         :notification-dispatcher #'tagseek--notified
                         :request-dispatcher #'ignore
                         :on-shutdown (lambda (_) (setq tagseek--progress "") (tagseek--log (concat "Stopped " name)))
                         :process (make-process :name name :command command :connection-type 'pipe :noquery t
                                                :coding 'utf-8-emacs-unix
                                                :stderr (get-buffer-create (format "*%s stderr*" name))))))
    (tagseek--log (concat "Started " name))
    (jsonrpc-request connection :initialize
                     (list :processId (emacs-pid) :rootUri (tagseek--uri root)
                           :capabilities '(:window (:workDoneProgress t))
                           :initializationOptions (tagseek--settings)))
    (jsonrpc-notify connection :initialized (make-hash-table))
    connection))

(defun tagseek--send-buffers (connection root)
  "Tell CONNECTION of the unsaved buffers under ROOT."
  (let ((known (oref connection sent)) sent)
    (dolist (buffer (buffer-list))
      (with-current-buffer buffer
        (when (and buffer-file-name (buffer-modified-p) (string-prefix-p root buffer-file-name))
          (push (cons buffer-file-name (buffer-chars-modified-tick)) sent)
          (unless (member (car sent) known)
            (jsonrpc-notify connection :textDocument/didOpen
                            `(:textDocument (:uri ,(tagseek--uri buffer-file-name) :languageId "" :version 0
                                                  :text ,(save-restriction
                                                           (widen)
                                                           (buffer-substring-no-properties 1 (point-max))))))))))
    (pcase-dolist (`(,file . ,_) known)
      (unless (assoc file sent)
        (jsonrpc-notify connection :textDocument/didClose `(:textDocument (:uri ,(tagseek--uri file))))))
    (oset connection sent sent)))

(defun tagseek--managing-server ()
  "Return Eglot's server for this buffer, if that is tagseek."
  (let ((server (eglot-current-server)))
    (and server (object-of-class-p server 'tagseek--eglot-server) server)))

(defun tagseek--current ()
  "Return a connection for the current project, starting one if need be."
  (or (tagseek--managing-server)
      (let* ((root (or (tagseek--root) (expand-file-name (project-root (project-current t)))))
             (connection (alist-get root tagseek--connections nil nil #'equal)))
        (when (file-remote-p root)
          (user-error "The tagseek server cannot index a remote project"))
        (unless (and connection (jsonrpc-running-p connection))
          (setq connection (setf (alist-get root tagseek--connections nil nil #'equal) (tagseek--connect root))))
        (tagseek--send-buffers connection root)
        connection)))

(cl-defmethod jsonrpc-connection-send :before ((connection tagseek--client) &rest message)
  "Note the id of MESSAGE, if it is a request on CONNECTION."
  (when (and (plist-get message :method) (plist-get message :id))
    (oset connection last-id (plist-get message :id))))

(defun tagseek--request (connection method params &optional interruptible)
  "Return the answer of CONNECTION to METHOD with PARAMS.
If INTERRUPTIBLE, input cancels the request, and `interrupted' is returned."
  (let (answered)
    (unwind-protect
        (condition-case failure
            (let ((result (jsonrpc-request connection method (or params (make-hash-table)) :timeout 600
                                           :cancel-on-input interruptible :cancel-on-input-retval 'interrupted)))
              (setq answered (not (eq result 'interrupted)))
              result)
          (jsonrpc-error
           (setq answered t)
           (user-error "%s" (or (alist-get 'jsonrpc-error-message (cdr failure)) (cadr failure)))))
      (when (and (not answered) (jsonrpc-running-p connection))
        (jsonrpc-notify connection :$/cancelRequest (list :id (oref connection last-id)))))))

;;;; Eglot

(cl-defmethod eglot-initialization-options ((_server tagseek--eglot-server))
  "Return the settings."
  (tagseek--settings))

(cl-defmethod eglot-client-capabilities ((_server tagseek--eglot-server))
  "Ask for progress, and for the columns that this package counts in."
  (let ((capabilities (copy-tree (cl-call-next-method))))
    (plist-put (plist-put capabilities :window '(:workDoneProgress t)) :general '(:positionEncodings ["utf-16"]))))

(cl-defmethod eglot-handle-request ((_server tagseek--eglot-server) (_method (eql 'window/workDoneProgress/create))
                                    &rest _params)
  "Agree to show progress."
  nil)

(cl-defmethod eglot-handle-notification ((server tagseek--eglot-server) method &rest params)
  "Take the notification of METHOD with PARAMS from SERVER."
  (tagseek--notified server method params))

(defun tagseek--eglot-contact (&rest _)
  "Return what Eglot needs to run the server."
  (cons 'tagseek--eglot-server (tagseek--command)))

(defun tagseek--register-mode ()
  "Offer tagseek to Eglot for this mode, unless it knows another server.
Return whether Eglot would run tagseek here.  One entry for all of
`prog-mode' would take those buffers from the precise servers."
  (let ((entry (cl-find-if (lambda (entry)
                             (cl-some (lambda (mode) (and (symbolp mode) (derived-mode-p mode)))
                                      (flatten-tree (car entry))))
                           eglot-server-programs)))
    (when (and (not entry) (derived-mode-p 'prog-mode) (not (derived-mode-p 'emacs-lisp-mode))
               (not (eq major-mode 'prog-mode)))
      (add-to-list 'eglot-server-programs (setq entry (cons major-mode #'tagseek--eglot-contact)) t))
    (eq (cdr entry) #'tagseek--eglot-contact)))

;;;; Results

(cl-defstruct (tagseek--hit (:constructor tagseek--make-hit) (:copier nil))
  "A result, whose line and UTF-16 column count from 0."
  file line column text detail)

(defun tagseek--characters (text units)
  "Return how many characters of TEXT make up UNITS of UTF-16."
  (cl-loop for character across text
           while (>= (cl-decf units (if (> character #xffff) 2 1)) 0)
           count t))

(defun tagseek--hit-at (uri range text &optional detail)
  "Make a hit at RANGE in URI, shown as TEXT and DETAIL."
  (cl-destructuring-bind (&key (line 0) (character 0)) (plist-get range :start)
    (tagseek--make-hit :file (tagseek--file uri) :line line :column character :text text :detail (or detail ""))))

(defun tagseek--symbol-hit (symbol)
  "Make a hit of the server's SYMBOL."
  (cl-destructuring-bind (&key name kindName containerName location &allow-other-keys) symbol
    (tagseek--hit-at (plist-get location :uri) (plist-get location :range) name
                     (if (string-empty-p containerName) kindName (concat kindName " in " containerName)))))

(defun tagseek--line-hit (uri match)
  "Make a hit of the server's MATCH in URI."
  (cl-destructuring-bind (&key range text (textStart 0) highlight kind &allow-other-keys) match
    (cl-flet ((index (number side)
                (tagseek--characters text (if highlight (elt highlight number)
                                            (- (plist-get (plist-get range side) :character) textStart)))))
      (add-face-text-property (index 0 :start) (index 1 :end) 'match nil text))
    (tagseek--hit-at uri range (string-trim (subst-char-in-string ?\t ?\s text t)) kind)))

(defun tagseek--file-hits (result)
  "Make a hit of each line in RESULT, or one of its file as a whole."
  (cl-destructuring-bind (&key uri matches &allow-other-keys) result
    (or (cl-remove-duplicates (mapcar (lambda (match) (tagseek--line-hit uri match)) matches)
                              :key (lambda (hit) (cons (tagseek--hit-line hit) (tagseek--hit-text hit)))
                              :test #'equal :from-end t)
        (list (tagseek--hit-at uri nil (file-name-nondirectory (tagseek--file uri)) "file")))))

(defun tagseek--query (connection mode query files &optional interruptible)
  "Ask CONNECTION for the hits of QUERY in at most FILES files.
MODE is `symbols', `search' or `grep'.  INTERRUPTIBLE is as for
`tagseek--request'."
  (let ((answer (pcase mode
                  ('symbols (tagseek--request connection :tagseek/symbols (list :query query) interruptible))
                  ((guard (string-blank-p query)) nil)
                  ('search (tagseek--request connection :tagseek/search (list :query query :limit files) interruptible))
                  ('grep (tagseek--request connection :tagseek/grep (list :pattern query :smartCase t :limit files)
                                           interruptible)))))
    (cond ((symbolp answer) answer)
          ((eq mode 'symbols) (mapcar #'tagseek--symbol-hit answer))
          ((not (seq-empty-p (plist-get answer :suggestions)))
           (user-error "Did you mean %s?" (elt (plist-get answer :suggestions) 0)))
          (t (cl-mapcan #'tagseek--file-hits (plist-get answer :results))))))

(defun tagseek--position (hit)
  "Return where HIT is in the current buffer."
  (save-excursion
    (save-restriction
      (widen)
      (goto-char (point-min))
      (forward-line (tagseek--hit-line hit))
      (+ (point) (tagseek--characters (buffer-substring-no-properties (point) (line-end-position))
                                      (tagseek--hit-column hit))))))

;;;; Xref

(cl-defmethod xref-location-marker ((hit tagseek--hit))
  "Visit the file of HIT, and return a marker at its place."
  (with-current-buffer (find-file-noselect (tagseek--hit-file hit))
    (copy-marker (tagseek--position hit))))

(cl-defmethod xref-location-group ((hit tagseek--hit))
  "Return the file of HIT."
  (tagseek--hit-file hit))

(cl-defmethod xref-location-line ((hit tagseek--hit))
  "Return the line of HIT, from 1."
  (1+ (tagseek--hit-line hit)))

(defun tagseek--xrefs (hits)
  "Make Xref items of HITS."
  (mapcar (lambda (hit)
            (xref-make (string-trim (concat (tagseek--hit-text hit) "  "
                                            (propertize (tagseek--hit-detail hit) 'face 'tagseek-kind)))
                       hit))
          hits))

(defun tagseek--list (connection mode query)
  "Show the hits that CONNECTION has for MODE and QUERY in an Xref buffer."
  (let* ((fetch (lambda () (tagseek--xrefs (tagseek--query connection mode query 1000))))
         (xrefs (or (funcall fetch) (user-error "Nothing matches %s" query))))
    (xref-push-marker-stack)
    (funcall xref-show-xrefs-function fetch `((window . ,(selected-window)) (fetched-xrefs . ,xrefs)))))

(defun tagseek--xref-backend ()
  "Serve Xref in a project's files, unless a tags table does."
  (and buffer-file-name (not tags-file-name) (not tags-table-list) (tagseek--root) (executable-find tagseek-program)
       'tagseek))

(defun tagseek--add-lines (hits)
  "Give each of HITS the text of its line, and return them."
  (pcase-dolist (`(,file . ,group) (seq-group-by #'tagseek--hit-file hits))
    (with-temp-buffer
      (if-let* ((buffer (get-file-buffer file)))
          (insert-buffer-substring buffer)
        (ignore-errors (insert-file-contents file)))
      (dolist (hit group)
        (goto-char (tagseek--position hit))
        (setf (tagseek--hit-text hit) (buffer-substring (line-beginning-position) (line-end-position))))))
  hits)

(defun tagseek--locate (method identifier &rest params)
  "Return the Xref items that METHOD, with PARAMS, gives for IDENTIFIER."
  (if-let* ((marker (and (not (string-empty-p identifier)) (get-text-property 0 'tagseek-marker identifier))))
      (with-current-buffer (marker-buffer marker)
        (let* ((before (save-excursion (goto-char marker) (buffer-substring (line-beginning-position) marker)))
               (place (list :textDocument (list :uri (tagseek--uri buffer-file-name))
                            :position (list :line (1- (line-number-at-pos marker t))
                                            :character (/ (length (encode-coding-string before 'utf-16le)) 2)))))
          (tagseek--xrefs
           (tagseek--add-lines
            (mapcar (lambda (found) (tagseek--hit-at (plist-get found :uri) (plist-get found :range) ""))
                    (tagseek--request (tagseek--current) method (append place params)))))))
    ;; A name that was typed has no place.
    (let ((hits (if params (tagseek--query (tagseek--current) 'grep (format "(?-i)\\b\\Q%s\\E\\b" identifier) 0)
                  (cl-remove identifier (tagseek--query (tagseek--current) 'symbols identifier 0)
                             :key #'tagseek--hit-text :test-not #'equal))))
      (tagseek--xrefs hits))))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql 'tagseek)))
  "Return the symbol at point, with its place."
  (when-let* ((symbol (thing-at-point 'symbol t)))
    (propertize symbol 'tagseek-marker (point-marker))))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql 'tagseek)))
  "Return a table of the project's names."
  (let ((connection (tagseek--current)))
    (completion-table-dynamic
     (lambda (typed) (mapcar #'tagseek--hit-text (tagseek--query connection 'symbols typed 0))))))

(cl-defmethod xref-backend-definitions ((_backend (eql 'tagseek)) identifier)
  "Return the definitions of IDENTIFIER."
  (tagseek--locate :textDocument/definition identifier))

(cl-defmethod xref-backend-references ((_backend (eql 'tagseek)) identifier)
  "Return the references to IDENTIFIER."
  (tagseek--locate :textDocument/references identifier :context '(:includeDeclaration t)))

(cl-defmethod xref-backend-apropos ((_backend (eql 'tagseek)) pattern)
  "Return the symbols that match PATTERN."
  (tagseek--xrefs (tagseek--query (tagseek--current) 'symbols pattern 0)))

;;;; The picker

(defvar tagseek--history nil
  "The queries that led somewhere.")

(defvar tagseek--candidates nil
  "The open picker's candidates, each with its hit and its annotation.")

(defun tagseek--try-completion (string _table _predicate point)
  "Leave STRING and POINT as they are: a query is no prefix of its results."
  (cons string point))

(defun tagseek--all-completions (string table _predicate _point)
  "Return all that TABLE has for STRING, unfiltered."
  (funcall table string nil t))

(add-to-list 'completion-styles-alist
             '(tagseek tagseek--try-completion tagseek--all-completions "Leave matching to the server."))

(defun tagseek--column-width (hits field share)
  "Return the width that FIELD of HITS needs, up to SHARE of the frame."
  (min (floor (* share (frame-width)))
       (apply #'max 0 (mapcar (lambda (hit) (string-width (funcall field hit))) hits))))

(defun tagseek--make-candidates (hits)
  "Make a list of (CANDIDATE HIT ANNOTATION) of HITS."
  (cl-loop with text-width = (tagseek--column-width hits #'tagseek--hit-text 0.5)
           with detail-width = (tagseek--column-width hits #'tagseek--hit-detail 0.25)
           for hit in hits for number from 0
           for text = (truncate-string-to-width (tagseek--hit-text hit) text-width nil ?\s t)
           for detail = (truncate-string-to-width (tagseek--hit-detail hit) detail-width nil ?\s t)
           for place = (format "%s:%d" (file-relative-name (tagseek--hit-file hit)) (xref-location-line hit))
           ;; Completion drops strings that are equal, so each ends in a mark of its own.
           collect (list (concat text (propertize (string (+ #x100000 number)) 'invisible t 'display "")) hit
                         (concat "  " (propertize detail 'face 'tagseek-kind)
                                 "  " (propertize place 'face 'tagseek-path)))))

(defun tagseek--annotate (candidate)
  "Return the kind, container and place of CANDIDATE."
  (nth 2 (assoc candidate tagseek--candidates)))

(defun tagseek--table (connection mode)
  "Return a completion table that puts each input to CONNECTION, as MODE."
  (let (asked)
    (lambda (input _predicate action)
      (pcase action
        ('metadata '(metadata (category . tagseek) (display-sort-function . identity) (cycle-sort-function . identity)
                              (annotation-function . tagseek--annotate)))
        ('lambda (and (assoc input tagseek--candidates) t))
        ('t (unless (or (equal input asked) (assoc input tagseek--candidates))
              (let ((hits (condition-case failure
                              (tagseek--query connection mode input 50 (not (or noninteractive executing-kbd-macro)))
                            (user-error (and (minibufferp) (run-at-time 0 nil #'message "%s" (cadr failure)) nil)))))
                (unless (eq hits 'interrupted)
                  (setq asked (and hits input)
                        tagseek--candidates (tagseek--make-candidates (seq-take hits 300))))))
            (mapcar #'car tagseek--candidates))))))

(defun tagseek--hit-of (candidate)
  "Return the hit that CANDIDATE stands for, or else the first."
  (nth 1 (or (assoc candidate tagseek--candidates) (car tagseek--candidates))))

(defun tagseek--show-preview (hit window overlay)
  "Show HIT in WINDOW, marked by OVERLAY, without visiting its file."
  (let ((file (tagseek--hit-file hit)))
    (with-current-buffer (or (get-file-buffer file) (get-buffer-create " *tagseek preview*"))
      (unless (or buffer-file-name (equal list-buffers-directory file))
        (let ((inhibit-read-only t) (enable-local-variables nil))
          (erase-buffer)
          (ignore-errors
            (insert-file-contents file nil 0 (* 4 1024 1024))
            (let ((buffer-file-name file))
              (delay-mode-hooks (set-auto-mode t))))
          (setq list-buffers-directory file mode-line-buffer-identification (file-name-nondirectory file))
          (set-buffer-modified-p nil)
          (setq-local font-lock-mode t)
          (font-lock-mode-internal t)))
      (set-window-buffer window (current-buffer))
      (with-selected-window window
        (goto-char (tagseek--position hit))
        (move-overlay overlay (line-beginning-position) (line-beginning-position 2) (current-buffer))
        (recenter)))))

(defun tagseek--read (connection mode initial)
  "Let the user pick a hit that CONNECTION has for MODE, starting from INITIAL."
  (let* ((tagseek--candidates nil)
         (completion-category-overrides '((tagseek (styles tagseek))))
         (completion-styles '(tagseek))
         (icomplete-compute-delay 0)
         (table (tagseek--table connection mode))
         ;; Plain completion shows nothing until it is asked to.
         (is-plain (and (eq completing-read-function #'completing-read-default) (not icomplete-mode)
                        (not (bound-and-true-p vertico-mode))))
         (window (selected-window))
         (overlay (make-overlay 1 1))
         (typed initial)
         shown)
    (overlay-put overlay 'face 'highlight)
    (cl-flet ((follow ()
                (let ((hit (tagseek--hit-of (if (and (bound-and-true-p vertico-mode) (fboundp 'vertico--candidate))
                                                (vertico--candidate)
                                              (car-safe completion-all-sorted-completions)))))
                  (setq typed (minibuffer-contents-no-properties))
                  (when (and tagseek-preview hit (not (eq hit shown)) (not (string-empty-p typed)))
                    (tagseek--show-preview (setq shown hit) window overlay)))))
      (unwind-protect
          (save-window-excursion
            (save-excursion
              (when is-plain (fido-vertical-mode 1))
              (let ((choice (minibuffer-with-setup-hook
                                (:append (lambda ()
                                           (use-local-map (make-composed-keymap nil (current-local-map)))
                                           (local-set-key " " #'self-insert-command)
                                           (local-set-key "?" #'self-insert-command)
                                           (add-hook 'post-command-hook #'follow 90 t)))
                              (let ((history-add-new-input nil))
                                (completing-read (format "tagseek %s: " mode) table nil nil initial 'tagseek--history)))))
                (funcall table choice nil t)
                (add-to-history 'tagseek--history (or typed ""))
                (or (tagseek--hit-of choice) (user-error "Nothing matches %s" choice)))))
        (delete-overlay overlay)
        (when is-plain (fido-vertical-mode -1) (fido-mode -1) (icomplete-mode -1))))))

(defun tagseek--pick (mode initial list)
  "Go to a hit of MODE, starting from INITIAL; or if LIST, list them all."
  (let ((connection (tagseek--current)))
    (if list
        (tagseek--list connection mode (or initial (read-string (format "tagseek %s: " mode) nil 'tagseek--history)))
      (let ((marker (xref-location-marker (let ((default-directory (or (tagseek--root) default-directory)))
                                            (tagseek--read connection mode initial)))))
        (xref-push-marker-stack)
        (pop-to-buffer-same-window (marker-buffer marker))
        (unless (<= (point-min) marker (point-max)) (widen))
        (goto-char marker)
        (run-hooks 'xref-after-jump-hook)))))

;;;; Commands

;;;###autoload
(defun tagseek-symbols (&optional query list)
  "Go to a symbol by its name, an abbreviation, or its words in any order.
Start from QUERY.  With LIST, the prefix argument, list all that match."
  (interactive "i\nP")
  (tagseek--pick 'symbols query list))

;;;###autoload
(defun tagseek-search (&optional query list)
  "Search the project's text, best first, starting from QUERY.
With LIST, the prefix argument, list all that match."
  (interactive "i\nP")
  (tagseek--pick 'search query list))

;;;###autoload
(defun tagseek-grep (&optional pattern list)
  "Search the project by a Perl-style regular expression, starting from PATTERN.
With LIST, the prefix argument, list all that match."
  (interactive "i\nP")
  (tagseek--pick 'grep pattern list))

;;;###autoload
(defun tagseek-word (&optional list)
  "Search for the symbol at point.
With LIST, the prefix argument, list all that match."
  (interactive "P")
  (let ((word (or (thing-at-point 'symbol t) (user-error "There is no symbol at point"))))
    (tagseek-search (if (and (string-match-p "\\`[[:alnum:]_]+\\'" word)
                             (not (member-ignore-case word '("and" "or" "not"))))
                        word
                      (prin1-to-string word))
                    list)))

(defun tagseek--read-saved ()
  "Read the name of a saved search, and return that search."
  (let* ((searches (mapcar (lambda (search) (cons (plist-get search :name) search))
                           (tagseek--request (tagseek--current) :tagseek/saved/list nil)))
         (completion-extra-properties
          (list :annotation-function (lambda (name) (concat "  " (plist-get (cdr (assoc name searches)) :query))))))
    (unless searches
      (user-error "There are no saved searches: see `tagseek-save-search'"))
    (cdr (assoc (completing-read "Saved search: " searches nil t) searches))))

;;;###autoload
(defun tagseek-save-search (name query)
  "Save QUERY as NAME, and from now on tell of files that begin to match."
  (interactive (list (read-string "Name: ") (read-string "Query: " (car tagseek--history) 'tagseek--history)))
  (tagseek--request (tagseek--current) :tagseek/saved/add (list :name name :query query))
  (message "Saved %s" name))

;;;###autoload
(defun tagseek-saved-search ()
  "List the results of a saved search."
  (interactive)
  (tagseek-search (plist-get (tagseek--read-saved) :query) t))

;;;###autoload
(defun tagseek-remove-search ()
  "Remove a saved search."
  (interactive)
  (tagseek--request (tagseek--current) :tagseek/saved/remove (list :name (plist-get (tagseek--read-saved) :name))))

;;;###autoload
(defun tagseek-rebuild ()
  "Build the project's index afresh."
  (interactive)
  (jsonrpc-async-request (tagseek--current) :tagseek/rebuild (make-hash-table) :timeout nil
                         :success-fn (lambda (_) (message "tagseek: the index is rebuilt"))
                         :error-fn (lambda (failure) (message "tagseek: %s" (plist-get failure :message)))))

(defun tagseek--disconnect (connection)
  "Stop the server of CONNECTION."
  (ignore-errors
    (jsonrpc-request connection :shutdown nil :timeout 2)
    (jsonrpc-notify connection :exit nil)
    (with-timeout (2) (while (jsonrpc-running-p connection) (accept-process-output nil 0.01))))
  (jsonrpc-shutdown connection t))

;;;###autoload
(defun tagseek-restart ()
  "Restart the project's server."
  (interactive)
  (if-let* ((server (tagseek--managing-server)))
      (eglot-reconnect server)
    (tagseek--disconnect (tagseek--current))
    (tagseek--current)))

;;;###autoload
(defun tagseek-show-log ()
  "Show what the servers have said."
  (interactive)
  (display-buffer (get-buffer-create "*tagseek log*")))

;;;; The mode

(defun tagseek--start ()
  "Have the project of a file that has just been visited indexed."
  (when (and buffer-file-name (not (member (tagseek--root) (list nil "/" (expand-file-name "~/")))))
    (with-demoted-errors "%S"
      (if (and (tagseek--command) (tagseek--register-mode) tagseek-start-eglot)
          (eglot-ensure)
        (tagseek--current)))))

;;;###autoload
(define-minor-mode tagseek-mode
  "Start tagseek for each project that is visited, and navigate by it.
Where Eglot runs another server, navigation is left to that."
  :global t
  :lighter (:eval tagseek--progress)
  (if tagseek-mode
      (progn (add-hook 'find-file-hook #'tagseek--start)
             (add-hook 'xref-backend-functions #'tagseek--xref-backend)
             (tagseek--start))
    (remove-hook 'find-file-hook #'tagseek--start)
    (remove-hook 'xref-backend-functions #'tagseek--xref-backend)
    (while tagseek--connections
      (tagseek--disconnect (cdr (pop tagseek--connections))))))

(provide 'tagseek)
;;; tagseek.el ends here
