;;; tagseek.el --- Find any file, symbol or text as you type  -*- lexical-binding: t; -*-

;; Version: 0.2.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: tools, matching
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; A client for the tagseek language server, which indexes a project of any
;; language with no build set-up.
;;
;; `tagseek' is one box for a file, a symbol, some words, or a pasted line of a
;; log or a trace.  `tagseek-symbols', `tagseek-search' and `tagseek-grep' each
;; take one type of query.  All search as you type, or with a prefix argument
;; list their results in an Xref buffer.  `tagseek-resume' reopens the last
;; query.  Embark can act on the candidates, and export them.
;;
;; `tagseek-word' searches for the symbol at point.  `tagseek-save-search'
;; keeps a query, and you are then told when a file begins to match it.
;;
;; The global `tagseek-mode' starts the server as files are visited.  In a
;; mode that Eglot knows no server for, Eglot runs tagseek.  Elsewhere this
;; package keeps a connection of its own, which also serves Xref in the buffers
;; that Eglot does not manage.
;;
;; The server is the one built in the checkout that this package came from, or
;; else that on PATH.  If there is neither, `tagseek-build' builds it.

;;; Code:

(require 'cl-lib)
(require 'compile)
(require 'eglot)
(require 'icomplete)
(require 'jsonrpc)
(require 'project)
(require 'url-util)
(require 'xref)

;;;; Options

(defgroup tagseek nil
  "Find any file, symbol or text in a project as you type."
  :group 'tools)

(defcustom tagseek-program nil
  "The server: a name on the variable `exec-path', or an absolute file name.
With nil it is the one that this package's checkout built, or else
`tagseek' on that path."
  :type '(choice (const :tag "Find it" nil) string)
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

;;;; The program

(eval-and-compile
  (defun tagseek--checkout-of (file)
    "Return the clone of tagseek's repository whose copy of this package is FILE.
FILE may be compiled, or a symbolic link."
    (when-let* ((source (and file (file-truename (concat (file-name-sans-extension file) ".el"))))
                ((string-suffix-p "/editors/emacs/tagseek.el" source)))
      (expand-file-name "../../" (file-name-directory source)))))

(defconst tagseek--checkout
  (or (tagseek--checkout-of load-file-name)
      ;; `package-install-file' compiles a copy while it visits the original.
      (eval-when-compile (and (bound-and-true-p byte-compile-current-file)
                              (seq-some #'tagseek--checkout-of (mapcar #'buffer-file-name (buffer-list))))))
  "The clone of tagseek's repository that this package came from, or nil.")

(defun tagseek--buildable-p ()
  "Return whether this package's checkout has the server's source."
  (and tagseek--checkout (file-exists-p (expand-file-name "server/version.h" tagseek--checkout))))

(defun tagseek--find-program ()
  "Return the file name of the server, or nil."
  (or (and (not tagseek-program) tagseek--checkout
           (executable-find (expand-file-name "build/tagseek" tagseek--checkout)))
      (executable-find (or tagseek-program "tagseek"))))

;;;###autoload
(defun tagseek-build ()
  "Build the server in this package's checkout.
On Debian and Ubuntu, first install the missing packages, with sudo."
  (interactive)
  (unless (tagseek--buildable-p)
    (user-error "This package did not come from a checkout of tagseek, so it has nothing to build"))
  (let ((default-directory tagseek--checkout)
        (buffer (current-buffer)))
    (with-current-buffer (compilation-start "make setup" t (lambda (_) "*tagseek build*"))
      (add-hook 'compilation-finish-functions
                (lambda (&rest _)
                  (when (and (bound-and-true-p tagseek-mode) (buffer-live-p buffer) (tagseek--find-program))
                    (with-current-buffer buffer (tagseek--start))))
                nil t))))

(defun tagseek--command (&optional offer)
  "Return the command line of the server.
If it is missing, signal an error; with OFFER, first ask whether to build it."
  (list (cond ((tagseek--find-program))
              (tagseek-program (user-error "The program %s was not found: correct `tagseek-program'" tagseek-program))
              ((not (tagseek--buildable-p))
               (user-error "The tagseek program was not found: install it, or set `tagseek-program'"))
              ((or (get-buffer-process "*tagseek build*")
                   (and offer (y-or-n-p "Build the tagseek server, and install the packages that it needs? ")
                        (tagseek-build)))
               (user-error "The tagseek server is being built: try again when that has finished"))
              (t (user-error "The tagseek server is not built yet: run `M-x tagseek-build'")))
        "--stdio"))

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
  (let* ((command (tagseek--command t))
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
  "A result, whose line and UTF-16 column count from 0.
NAME is set for a symbol."
  uri file line column text detail name)

(cl-defstruct (tagseek--query (:constructor tagseek--make-query (connection mode text &optional uri))
                              (:copier tagseek--copy-query))
  "A question for CONNECTION, asked from the document at URI.
MODE is `find', `symbols', `search' or `grep'."
  connection mode text uri)

(defconst tagseek--picker-limit 50
  "The files, or results of the one box, that a picker asks for.")

(defconst tagseek--list-limit 1000
  "The files, symbols, or results of the one box, that a list asks for.")

(defun tagseek--characters (text units)
  "Return how many characters of TEXT make up UNITS of UTF-16."
  (cl-loop for character across text
           while (>= (cl-decf units (if (> character #xffff) 2 1)) 0)
           count t))

(defun tagseek--hit-at (uri range text &optional detail name)
  "Make a hit at RANGE in URI, shown as TEXT and DETAIL.
NAME is that of its symbol."
  (cl-destructuring-bind (&key (line 0) (character 0)) (plist-get range :start)
    (tagseek--make-hit :uri uri :file (tagseek--file uri) :line line :column character :text text
                       :detail (or detail "") :name name)))

(defun tagseek--marked (text highlights)
  "Return TEXT without its indentation, and with its matches marked.
HIGHLIGHTS holds their UTF-16 columns."
  (let ((marked (subst-char-in-string ?\t ?\s text)))
    (seq-doseq (range highlights)
      (add-face-text-property (tagseek--characters text (elt range 0)) (tagseek--characters text (elt range 1))
                              'match nil marked))
    (string-trim marked)))

(defun tagseek--describe (kind container)
  "Return the detail of a hit of KIND in CONTAINER.  Either may be nil."
  (string-trim (concat kind (and (not (seq-empty-p container)) (concat " in " container)))))

(defun tagseek--symbol-hit (symbol)
  "Make a hit of the server's SYMBOL."
  (cl-destructuring-bind (&key name kindName containerName location highlights &allow-other-keys) symbol
    (tagseek--hit-at (plist-get location :uri) (plist-get location :range) (tagseek--marked name highlights)
                     (tagseek--describe kindName containerName) name)))

(defun tagseek--item-hit (item)
  "Make a hit of an ITEM of the one box."
  (cl-destructuring-bind (&key type uri range label detail highlights kindName &allow-other-keys) item
    ;; The detail has the path after a symbol's container, and before the symbol that encloses a line.
    (let ((parts (split-string detail " · ")))
      (tagseek--hit-at uri range (tagseek--marked label highlights)
                       (pcase type
                         ("symbol" (tagseek--describe kindName (and (cdr parts) (car parts))))
                         ("text" (tagseek--describe nil (car (last (cdr parts)))))
                         (_ type))
                       (and (equal type "symbol") label)))))

(defun tagseek--match-highlight (match)
  "Return the columns of the server's MATCH within its text."
  (cl-destructuring-bind (&key range (textStart 0) highlight &allow-other-keys) match
    (or highlight
        (mapcar (lambda (side) (- (plist-get (plist-get range side) :character) textStart)) '(:start :end)))))

(defun tagseek--file-hits (result)
  "Make a hit of each line in RESULT, or one of its file as a whole."
  (cl-destructuring-bind (&key uri matches &allow-other-keys) result
    (let (lines)
      (seq-doseq (match matches)
        (let ((key (cons (plist-get (plist-get (plist-get match :range) :start) :line) (plist-get match :text))))
          (unless (equal key (caar lines))
            (push (list key match) lines))
          (push (tagseek--match-highlight match) (cddar lines))))
      (or (cl-loop for ((_ . text) match . highlights) in (nreverse lines)
                   collect (tagseek--hit-at uri (plist-get match :range) (tagseek--marked text highlights)
                                            (plist-get match :kind)))
          (list (tagseek--hit-at uri nil (file-name-nondirectory (tagseek--file uri)) "file"))))))

(defun tagseek--params (query limit)
  "Return the params that ask QUERY for at most LIMIT results.
Beyond a picker's limit, they also ask for every line of each file."
  (let ((text (tagseek--query-text query))
        (uri (and (tagseek--query-uri query) (list :uri (tagseek--query-uri query))))
        (is-list (not (eql limit tagseek--picker-limit))))
    (pcase (tagseek--query-mode query)
      ('find `(:query ,text :limit ,limit ,@uri))
      ;; The symbol picker's length is the server's setting symbolLimit.
      ('symbols `(:query ,text ,@(and is-list (list :limit limit)) ,@uri))
      ('search `(:query ,text :limit ,limit ,@(and is-list '(:linesPerFile 0))))
      ('grep `(:pattern ,text :smartCase t :limit ,limit)))))

(defun tagseek--omissions (answer count limit)
  "Return a note on what is missing from ANSWER, or nil.
It has COUNT hits, and was asked for at most LIMIT results."
  (cl-destructuring-bind (&key results total complete ((:indexComplete indexed)) &allow-other-keys)
      (and (listp answer) answer)
    (when-let* ((notes (delq nil (list (cond ((not total) (and (eql count limit) (format "the first %d" count)))
                                             ((< (length results) total)
                                              (format "%d of %d files" (length results) total)))
                                       (and (seq-some (lambda (file) (eq (plist-get file :moreLines) t)) results)
                                            "best lines only")
                                       (and (eq (or indexed complete) :json-false) "incomplete")))))
      (string-join notes ", "))))

(defun tagseek--ask (query limit &optional interruptible)
  "Return (HITS . OMISSIONS) for QUERY, from at most LIMIT results.
INTERRUPTIBLE is as for `tagseek--request'."
  (let* ((mode (tagseek--query-mode query))
         (params (tagseek--params query limit))
         (answer (unless (and (memq mode '(search grep)) (string-blank-p (tagseek--query-text query)))
                   (tagseek--request (tagseek--query-connection query) (intern (format ":tagseek/%s" mode)) params
                                     interruptible))))
    (if (symbolp answer)
        answer
      (let ((hits (pcase mode
                    ('find (mapcar #'tagseek--item-hit (plist-get answer :items)))
                    ('symbols (mapcar #'tagseek--symbol-hit answer))
                    ((guard (not (seq-empty-p (plist-get answer :suggestions))))
                     (user-error "Did you mean %s?" (elt (plist-get answer :suggestions) 0)))
                    (_ (cl-mapcan #'tagseek--file-hits (plist-get answer :results))))))
        (cons hits (tagseek--omissions answer (length hits) (plist-get params :limit)))))))

(defun tagseek--query-here (mode text)
  "Make a query of MODE and TEXT, asked from the current buffer."
  (tagseek--make-query (tagseek--current) mode text (and buffer-file-name (tagseek--uri buffer-file-name))))

(defun tagseek--symbols (text)
  "Return the hits of the symbols that match TEXT."
  (car (tagseek--ask (tagseek--query-here 'symbols text) tagseek--picker-limit)))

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

(defun tagseek--show-xrefs (fetch)
  "Call the function FETCH, and show the resulting Xref items."
  (let ((xrefs (funcall fetch)))
    (xref-push-marker-stack)
    (funcall xref-show-xrefs-function fetch `((window . ,(selected-window)) (fetched-xrefs . ,xrefs)))))

(defun tagseek--list (query)
  "Show the hits of QUERY in an Xref buffer, and say what is left out."
  (tagseek--show-xrefs
   (lambda ()
     (pcase-let ((`(,hits . ,omissions) (tagseek--ask query tagseek--list-limit)))
       (when omissions (message "tagseek: %s" omissions))
       (or (tagseek--xrefs hits) (user-error "Nothing matches %s" (tagseek--query-text query)))))))

(defun tagseek--xref-backend ()
  "Serve Xref in a project's files, unless a tags table does."
  (and buffer-file-name (not tags-file-name) (not tags-table-list) (tagseek--root) (tagseek--find-program)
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
    (tagseek--xrefs
     (if params
         (car (tagseek--ask (tagseek--query-here 'grep (format "(?-i)\\b\\Q%s\\E\\b" identifier)) 0))
       (cl-remove identifier (tagseek--symbols identifier) :key #'tagseek--hit-name :test-not #'equal)))))

(cl-defmethod xref-backend-identifier-at-point ((_backend (eql 'tagseek)))
  "Return the symbol at point, with its place."
  (when-let* ((symbol (thing-at-point 'symbol t)))
    (propertize symbol 'tagseek-marker (point-marker))))

(cl-defmethod xref-backend-identifier-completion-table ((_backend (eql 'tagseek)))
  "Return a table of the project's names."
  (let ((buffer (current-buffer)))
    (completion-table-dynamic
     (lambda (typed) (mapcar #'tagseek--hit-name (with-current-buffer buffer (tagseek--symbols typed)))))))

(cl-defmethod xref-backend-definitions ((_backend (eql 'tagseek)) identifier)
  "Return the definitions of IDENTIFIER."
  (tagseek--locate :textDocument/definition identifier))

(cl-defmethod xref-backend-references ((_backend (eql 'tagseek)) identifier)
  "Return the references to IDENTIFIER."
  (tagseek--locate :textDocument/references identifier :context '(:includeDeclaration t)))

(cl-defmethod xref-backend-apropos ((_backend (eql 'tagseek)) pattern)
  "Return the symbols that match PATTERN."
  (tagseek--xrefs (tagseek--symbols pattern)))

;;;; The picker

(defvar tagseek--history nil
  "The queries that led somewhere.")

(defvar tagseek--last '(find . nil)
  "The mode and the text of the last query that was not empty.")

(defvar tagseek--candidates nil
  "The open picker's candidates.
Each has the text properties `tagseek-hit', `tagseek-query',
`tagseek-annotation', and `tagseek-count' for their number.")

(defvar tagseek--omissions nil
  "What the open picker's candidates leave out, or nil.")

(defconst tagseek--max-candidates 300
  "The most candidates that a picker has.")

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

(defun tagseek--fit (text width)
  "Cut or pad TEXT to WIDTH, keeping its first match in sight."
  (let* ((match (or (text-property-any 0 (length text) 'face 'match text) 0))
         (end (next-single-property-change match 'face text (length text)))
         (start (if (< end width) 0 (max 0 (min (- match (/ width 4)) (- (length text) width -1))))))
    (truncate-string-to-width (if (and (> start 0) (> (length text) width)) (concat "…" (substring text start)) text)
                              width nil ?\s t)))

(defun tagseek--make-candidates (query hits)
  "Make the candidates for the HITS of QUERY."
  (cl-loop with text-width = (tagseek--column-width hits #'tagseek--hit-text 0.5)
           with detail-width = (tagseek--column-width hits #'tagseek--hit-detail 0.25)
           with count = (length hits)
           for hit in hits for number from 0
           for detail = (truncate-string-to-width (tagseek--hit-detail hit) detail-width nil ?\s t)
           for place = (format "%s:%d" (file-relative-name (tagseek--hit-file hit)) (xref-location-line hit))
           ;; Completion drops strings that are equal, so each ends in a mark of its own.
           collect (propertize (concat (tagseek--fit (tagseek--hit-text hit) text-width)
                                       (propertize (string (+ #x100000 number)) 'invisible t 'display ""))
                               'tagseek-hit hit 'tagseek-query query 'tagseek-count count
                               'tagseek-annotation (concat "  " (propertize detail 'face 'tagseek-kind)
                                                           "  " (propertize place 'face 'tagseek-path)))))

(defun tagseek--get (candidate property)
  "Return the PROPERTY of CANDIDATE, even if completion has stripped it."
  (and (not (seq-empty-p candidate))
       (or (get-text-property 0 property candidate)
           (when-let* ((own (car (member candidate tagseek--candidates))))
             (get-text-property 0 property own)))))

(defun tagseek--annotate (candidate)
  "Return the kind, container and place of CANDIDATE."
  (tagseek--get candidate 'tagseek-annotation))

(defun tagseek--update-candidates (query)
  "Set the open picker's candidates to the hits of QUERY.
Return nil if there are none, or if input came first."
  (let ((answer (condition-case failure
                    (tagseek--ask query tagseek--picker-limit (not (or noninteractive executing-kbd-macro)))
                  (user-error (and (minibufferp) (run-at-time 0 nil #'message "%s" (cadr failure)) nil)))))
    (unless (eq answer 'interrupted)
      (setq tagseek--omissions (if (length> (car answer) tagseek--max-candidates)
                                   (string-join (remq nil (list (format "the first %d" tagseek--max-candidates)
                                                                (cdr answer)))
                                                ", ")
                                 (cdr answer))
            tagseek--candidates (tagseek--make-candidates query (seq-take (car answer) tagseek--max-candidates))))))

(defun tagseek--table (query)
  "Return a completion table that asks each input as the text of QUERY."
  (let (asked)
    (lambda (input _predicate action)
      (pcase action
        ('metadata '(metadata (category . tagseek) (display-sort-function . identity) (cycle-sort-function . identity)
                              (annotation-function . tagseek--annotate)))
        ('lambda (and (member input tagseek--candidates) t))
        ('t (unless (or (equal input asked) (member input tagseek--candidates))
              (let ((typed (tagseek--copy-query query)))
                (setf (tagseek--query-text typed) (subst-char-in-string ?\n ?\s input))
                (tagseek--remember typed)
                (setq asked (and (tagseek--update-candidates typed) input))))
            (copy-sequence tagseek--candidates))))))

(defun tagseek--remember (query)
  "Keep QUERY for `tagseek-resume', unless it is empty."
  (unless (string-blank-p (tagseek--query-text query))
    (setq tagseek--last (cons (tagseek--query-mode query) (substring-no-properties (tagseek--query-text query))))))

(defun tagseek--candidate-for (choice)
  "Return the open picker's candidate that CHOICE stands for, or else its first."
  (car (or (member choice tagseek--candidates) tagseek--candidates)))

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

(defun tagseek--prompt (mode)
  "Return the prompt for a query of MODE."
  (if (eq mode 'find) "tagseek: " (format "tagseek %s: " mode)))

(defun tagseek--show-omissions (overlay)
  "Say in the minibuffer's prompt, by OVERLAY, what the candidates leave out."
  (move-overlay overlay (- (minibuffer-prompt-end) 2) (1- (minibuffer-prompt-end)) (current-buffer))
  (overlay-put overlay 'before-string
               (and tagseek--omissions (propertize (format " (%s)" tagseek--omissions) 'face 'shadow))))

(defun tagseek--read (query)
  "Let the user pick a candidate, starting from QUERY, and return it."
  (let* ((tagseek--candidates nil)
         (tagseek--omissions nil)
         (initial (tagseek--query-text query))
         (completion-category-overrides '((tagseek (styles tagseek))))
         (completion-styles '(tagseek))
         (icomplete-compute-delay 0)
         (table (tagseek--table query))
         ;; Plain completion shows nothing until it is asked to.
         (is-plain (and (eq completing-read-function #'completing-read-default) (not icomplete-mode)
                        (not (bound-and-true-p vertico-mode))))
         (window (selected-window))
         (overlay (make-overlay 1 1))
         (prompt-overlay (make-overlay 1 1))
         (typed initial)
         shown)
    (overlay-put overlay 'face 'highlight)
    (cl-flet ((follow ()
                (let* ((current (if (and (bound-and-true-p vertico-mode) (fboundp 'vertico--candidate))
                                    (vertico--candidate)
                                  (car-safe completion-all-sorted-completions)))
                       (hit (tagseek--get (tagseek--candidate-for current) 'tagseek-hit)))
                  (setq typed (minibuffer-contents-no-properties))
                  (tagseek--show-omissions prompt-overlay)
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
                                (completing-read (tagseek--prompt (tagseek--query-mode query)) table nil nil initial
                                                 'tagseek--history)))))
                (funcall table choice nil t)
                (add-to-history 'tagseek--history (or typed ""))
                (or (tagseek--candidate-for choice) (user-error "Nothing matches %s" choice)))))
        (mapc #'delete-overlay (list overlay prompt-overlay))
        (when is-plain (fido-vertical-mode -1) (fido-mode -1) (icomplete-mode -1))))))

(defun tagseek-visit (candidate &optional other-window)
  "Go to the picker's CANDIDATE, and tell the server so.
With OTHER-WINDOW, show it in another window."
  (let* ((hit (or (tagseek--get candidate 'tagseek-hit) (user-error "Nothing matches %s" candidate)))
         (connection (tagseek--query-connection (tagseek--get candidate 'tagseek-query)))
         (marker (xref-location-marker hit)))
    (when (jsonrpc-running-p connection)
      (jsonrpc-notify connection :tagseek/picked
                      `(:uri ,(tagseek--hit-uri hit) ,@(and (tagseek--hit-name hit) `(:name ,(tagseek--hit-name hit))))))
    (xref-push-marker-stack)
    (funcall (if other-window #'switch-to-buffer-other-window #'pop-to-buffer-same-window) (marker-buffer marker))
    (unless (<= (point-min) marker (point-max)) (widen))
    (goto-char marker)
    (run-hooks 'xref-after-jump-hook)))

(defun tagseek--pick (mode initial list)
  "Go to a hit of MODE, starting from INITIAL; or if LIST, list them all."
  (let ((query (tagseek--query-here mode initial)))
    (if (not list)
        (tagseek-visit (let ((default-directory (or (tagseek--root) default-directory)))
                         (tagseek--read query)))
      (setf (tagseek--query-text query) (or initial (read-string (tagseek--prompt mode) nil 'tagseek--history)))
      (tagseek--remember query)
      (tagseek--list query))))

;;;; Embark

(defvar tagseek--embark-candidate nil
  "The candidate that Embark is running a command on.")

(cl-defun tagseek--embark-bind (&rest arguments &key run target &allow-other-keys)
  "Call RUN with ARGUMENTS, and with TARGET in `tagseek--embark-candidate'.
Embark lets only a command select another window, and would give a
command its target without the text properties."
  (let ((tagseek--embark-candidate target))
    (apply run arguments)))

(defun tagseek-visit-other-window ()
  "Go to the candidate that Embark acts on, in another window."
  (interactive)
  (tagseek-visit (or tagseek--embark-candidate (user-error "This command is an action for Embark")) t))

(defun tagseek-copy-place (candidate)
  "Copy the place of the picker's CANDIDATE, as FILE:LINE."
  (let ((hit (or (tagseek--get candidate 'tagseek-hit) (user-error "Nothing matches %s" candidate))))
    (kill-new (format "%s:%d" (file-relative-name (tagseek--hit-file hit) (tagseek--root)) (xref-location-line hit)))))

(defvar tagseek-embark-map
  (let ((map (make-sparse-keymap)))
    (define-key map "o" #'tagseek-visit-other-window)
    (define-key map "p" #'tagseek-copy-place)
    map)
  "Embark's actions on a candidate, besides its general ones.")

(defun tagseek--embark-target (type candidate)
  "Return TYPE and the whole text of CANDIDATE, with neither padding nor mark."
  (cons type (if-let* ((hit (tagseek--get candidate 'tagseek-hit)))
                 (propertize (substring-no-properties (tagseek--hit-text hit)) 'tagseek-hit hit
                             'tagseek-query (tagseek--get candidate 'tagseek-query)
                             'tagseek-count (tagseek--get candidate 'tagseek-count))
               candidate)))

(defun tagseek--embark-export (candidates)
  "List CANDIDATES in an Xref buffer.
If they are all that a picker had, add the lines that it had no room for."
  (let ((xref-show-xrefs-function #'xref--show-xref-buffer))
    (set-buffer
     (if (eql (length candidates) (tagseek--get (car candidates) 'tagseek-count))
         (tagseek--list (tagseek--get (car candidates) 'tagseek-query))
       (tagseek--show-xrefs
        (lambda () (tagseek--xrefs (mapcar (lambda (each) (tagseek--get each 'tagseek-hit)) candidates))))))))

(defvar embark-around-action-hooks)
(defvar embark-default-action-overrides)
(defvar embark-exporters-alist)
(defvar embark-general-map)
(defvar embark-keymap-alist)
(defvar embark-transformer-alist)

(with-eval-after-load 'embark
  (set-keymap-parent tagseek-embark-map embark-general-map)
  (add-to-list 'embark-keymap-alist '(tagseek . tagseek-embark-map))
  (add-to-list 'embark-default-action-overrides '(tagseek . tagseek-visit))
  (add-to-list 'embark-around-action-hooks '(tagseek-visit-other-window tagseek--embark-bind))
  (add-to-list 'embark-transformer-alist '(tagseek . tagseek--embark-target))
  (add-to-list 'embark-exporters-alist '(tagseek . tagseek--embark-export)))

;;;; Commands

;;;###autoload
(defun tagseek (&optional query list)
  "Go to a file, a symbol or a line, by whatever you type or paste.
Start from QUERY, or from the first line of the region.  With LIST,
the prefix argument, list all that match."
  (interactive (list (and (use-region-p)
                          (car (split-string (buffer-substring-no-properties (region-beginning) (region-end))
                                             "\n" t "[ \t]+")))
                     current-prefix-arg))
  (deactivate-mark)
  (tagseek--pick 'find query list))

;;;###autoload
(defun tagseek-resume (&optional list)
  "Reopen the last query.
With LIST, the prefix argument, list all that match."
  (interactive "P")
  (tagseek--pick (car tagseek--last) (cdr tagseek--last) list))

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
    (condition-case failure
        (if (and (tagseek--command) (tagseek--register-mode) tagseek-start-eglot)
            (eglot-ensure)
          (tagseek--current))
      (error (message "%s" (error-message-string failure))))))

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

;; Native compilation comes later than installing, and would lose the value of `tagseek--checkout'.
;; Local Variables:
;; no-native-compile: t
;; End:

;;; tagseek.el ends here
