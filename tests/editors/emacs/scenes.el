;;; scenes.el --- Types into Emacs, with tagseek.el installed  -*- lexical-binding: t; -*-

;;; Commentary:

;; Each test is run by an Emacs of its own, in a project of its own.

;;; Code:

(require 'embark)
(require 'ert)
(require 'tagseek)
(require 'vertico)

(defvar scenes-root default-directory
  "The project.")

(defun scenes-visit (file)
  "Visit FILE as the command loop would, and wait for the index."
  (find-file (expand-file-name file scenes-root))
  (run-hooks 'post-command-hook)
  (tagseek--request (tagseek--current) :tagseek/sync nil))

(defun scenes-type (command text &optional keys)
  "Run COMMAND, type TEXT at its prompt, and press KEYS or else return."
  (global-set-key (kbd "C-c t") command)
  (execute-kbd-macro (vconcat (kbd "C-c t") text (kbd (or keys "RET")))))

(defun scenes-look (command text)
  "Run COMMAND, type TEXT, and press return.
Return the input, the prompt's note and the first candidate's marked letters."
  (let (seen)
    (global-set-key (kbd "C-c l")
                    (lambda ()
                      (interactive)
                      ;; Icomplete asks for no candidates while a keyboard macro runs.
                      (completion-all-sorted-completions)
                      (setq seen (list (minibuffer-contents-no-properties)
                                       (seq-some (lambda (overlay) (overlay-get overlay 'before-string))
                                                 (overlays-at (- (minibuffer-prompt-end) 2)))
                                       (cl-loop with first = (car tagseek--candidates)
                                                for index below (length first)
                                                when (eq (get-text-property index 'face first) 'match)
                                                concat (string-trim (string (aref first index))))))))
    (scenes-type command text "C-c l C-c l RET")
    seen))

(defun scenes-place ()
  "Return the file, the line and the text at point."
  (with-current-buffer (window-buffer)
    (list (file-relative-name buffer-file-name scenes-root) (line-number-at-pos)
          (buffer-substring-no-properties (point) (progn (forward-symbol 1) (point))))))

(defun scenes-await (predicate)
  "Wait until PREDICATE is true."
  (with-timeout (60 (ert-fail "What was awaited did not come"))
    (while (not (funcall predicate))
      (accept-process-output nil 0.02))))

(defun scenes-contents (buffer)
  "Return the text of BUFFER."
  (with-current-buffer buffer (buffer-substring-no-properties (point-min) (point-max))))

(defun scenes-find-definition (name)
  "Go to the definition of the last NAME in this buffer."
  (goto-char (point-max))
  (search-backward name)
  (execute-kbd-macro (kbd "M-.")))

(ert-deftest tagseek-pickers ()
  (tagseek-mode)
  (scenes-visit "main.c")
  (scenes-type #'tagseek-symbols "tcpv4con")
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect")))
  (should-not (or fido-mode icomplete-mode))
  (let* ((default-directory scenes-root)
         (candidates (funcall (tagseek--table (tagseek--query-here 'symbols nil)) "square.area" nil t)))
    (should (equal (split-string (tagseek--annotate (car candidates)))
                   '("method" "in" "Square" "shapes.py:4"))))
  (tagseek-grep "def \\w+" t)
  (should (string-match-p "shapes.py\n *2:.*def area.*\n *4:" (scenes-contents "*xref*")))
  (scenes-visit "main.c")
  (insert "int unsaved_name;\n")
  (scenes-type #'tagseek-symbols "unsnam")
  (should (equal (scenes-place) '("main.c" 1 "unsaved_name")))
  (scenes-find-definition "tcp_v4")
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect")))
  (scenes-type #'tagseek-search "timeout lang:awk")
  (should (equal (scenes-place) '("tool.awk" 1 "timeout"))))

(ert-deftest tagseek-one-box ()
  (scenes-visit "main.c")
  (should (equal (scenes-look #'tagseek "tcpv4con") '("tcpv4con" nil "tcp_v4_con")))
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect")))
  (scenes-type #'tagseek "shapes.py:3:7")
  (should (equal (scenes-place) '("shapes.py" 3 "Square")))
  (should (equal (cdr (scenes-look #'tagseek "disk unable mount  ")) '(" (incomplete)" "unablemountdisk")))
  (should (equal (mapcar (lambda (text) (tagseek--hit-detail (caar (tagseek--ask (tagseek--query-here 'find text) 1))))
                         '("square.area" "unable to mount" "shapes.py"))
                 '("method in Square" "in fail" "file")))
  (should (equal (butlast (scenes-place)) '("log.c" 3)))
  (should (equal (scenes-look #'tagseek-symbols "squ") '("squ" nil "Squ")))
  (should (equal (scenes-look #'tagseek-resume "") '("squ" nil "Squ")))
  (should (equal (scenes-look #'tagseek-search "plenty") '("plenty" " (best lines only)" "plenty")))
  (tagseek-resume t)
  (should (= (with-current-buffer "*xref*" (how-many "plenty" (point-min))) 12)))

(defun scenes-embark (text keys)
  "Search for TEXT, press KEYS, and run what Embark has put off until it quit."
  (global-set-key (kbd "C-c a") #'embark-act)
  (condition-case nil
      (scenes-type #'tagseek-search text keys)
    (quit nil))
  (run-hooks 'post-command-hook)
  (sit-for 0))

(defun scenes-act-and-export ()
  "Try Embark's actions and its export."
  (scenes-visit "main.c")
  (scenes-embark "timeout lang:awk" "C-c a w")
  (should (equal (car kill-ring) "# é🚀 timeout"))
  (scenes-embark "timeout path:net/" "C-c a p")
  (should (equal (car kill-ring) "net/tcp.c:2"))
  (scenes-embark "timeout lang:awk" "C-c a RET")
  (should (equal (scenes-place) '("tool.awk" 1 "timeout")))
  (scenes-embark "timeout path:net/" "C-c a o")
  (should (equal (cons (length (window-list)) (scenes-place)) '(2 "net/tcp.c" 2 "timeout")))
  (scenes-embark "plenty" "C-c a E")
  (with-current-buffer (seq-find (lambda (buffer) (string-prefix-p "*Embark Export" (buffer-name buffer))) (buffer-list))
    (should (derived-mode-p 'xref--xref-buffer-mode))
    (should (= (how-many "plenty" (point-min)) 12))))

(ert-deftest tagseek-embark ()
  (scenes-act-and-export))

(ert-deftest tagseek-embark-under-vertico ()
  (vertico-mode)
  (scenes-act-and-export)
  (scenes-visit "main.c")
  (scenes-type #'tagseek "tcpv4con" "C-n RET")
  (should (equal (scenes-place) '("net/tcp.h" 1 "tcp_v4_connect"))))

(ert-deftest tagseek-outside-edits ()
  (scenes-visit "main.c")
  (tagseek-save-search "news" "written_outside")
  (call-process "sh" nil nil nil "-c" "echo 'int written_outside;' > new.c")
  (scenes-await (lambda () (string-search "1 more file matches news" (scenes-contents "*Messages*"))))
  (tagseek-restart)
  (should (string-search "Stopped" (scenes-contents "*tagseek log*")))
  (scenes-type #'tagseek-saved-search "news")
  (should (string-search "int written_outside;" (scenes-contents "*xref*")))
  (tagseek-rebuild)
  (scenes-await (lambda () (string-search "is rebuilt" (scenes-contents "*Messages*")))))

(ert-deftest tagseek-eglot ()
  (tagseek-mode)
  (scenes-visit "tool.awk")
  (should (and (tagseek--managing-server) (not tagseek--connections)))
  (scenes-find-definition "helper")
  (should (equal (scenes-place) '("tool.awk" 2 "helper")))
  (tagseek-save-search "news" "written_outside")
  (call-process "sh" nil nil nil "-c" "echo 'int written_outside;' > new.c")
  (scenes-await (lambda () (string-search "1 more file matches news" (scenes-contents "*Messages*"))))
  (scenes-type #'tagseek-symbols "tcpv4con")
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect"))))

(ert-deftest tagseek-beside-clangd ()
  (tagseek-mode)
  (scenes-visit "tool.awk")
  (add-hook 'c-mode-hook #'eglot-ensure)
  (scenes-visit "main.c")
  (scenes-await #'eglot-current-server)
  (should (and (not (tagseek--managing-server)) (eq (xref-find-backend) 'eglot)))
  (scenes-type #'tagseek-symbols "tcpv4con")
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect"))))

(ert-deftest tagseek-missing-program ()
  (let ((tagseek-program "no-such-program"))
    (should (string-search "no-such-program" (cadr (should-error (tagseek-symbols) :type 'user-error))))))

(ert-deftest tagseek-finds-a-symbol ()
  (scenes-visit "main.c")
  (scenes-type #'tagseek-symbols "tcpv4con")
  (should (equal (scenes-place) '("net/tcp.c" 2 "tcp_v4_connect"))))

(defun scenes-refusal (answer)
  "Return the error of a search without a server, whose question gets ANSWER."
  (cl-letf (((symbol-function 'y-or-n-p) (lambda (_) answer)))
    (cadr (should-error (tagseek-symbols) :type 'user-error))))

(ert-deftest tagseek-builds ()
  (tagseek-mode)
  (find-file "main.c")
  (should (string-search "M-x tagseek-build" (scenes-refusal nil)))
  (should-not (get-buffer "*tagseek build*"))
  (should (string-search "being built" (scenes-refusal t)))
  (with-timeout (60 (ert-fail "No server started after the build"))
    (while (not tagseek--connections)
      (accept-process-output nil 0.01)))
  (funcall (ert-test-body (ert-get-test 'tagseek-finds-a-symbol))))

(ert-deftest tagseek-nothing-to-build ()
  (should (string-search "install it" (scenes-refusal t)))
  (should-error (tagseek-build) :type 'user-error))

;;; scenes.el ends here
