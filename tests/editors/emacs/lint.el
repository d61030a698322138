;;; lint.el --- Byte-compile and checkdoc the files on the command line  -*- lexical-binding: t; -*-

;;; Commentary:

;; Any warning makes the exit status 1.

;;; Code:

(require 'bytecomp)
(require 'checkdoc)
(package-initialize)
(add-to-list 'load-path (expand-file-name "editors/emacs"))

(let ((byte-compile-error-on-warn t)
      (byte-compile-dest-file-function (lambda (_) (expand-file-name "build/lint.elc")))
      (clean t))
  (dolist (file command-line-args-left)
    (setq clean (and (byte-compile-file file) clean))
    (checkdoc-file file))
  (kill-emacs (if (and clean (not (get-buffer "*Warnings*"))) 0 1)))

;;; lint.el ends here
