;; SLIB's hygienic macro expander.
(load "lib/host.scm")
(load "/usr/share/slib/comlist.scm")
(load "/usr/share/slib/mwexpand.scm")
(load "/usr/share/slib/macwork.scm")
(load "/usr/share/slib/mwdenote.scm")
(load "/usr/share/slib/mwsynrul.scm")

(macwork:expand '(define-syntax either (syntax-rules () ((_ a) a) ((_ a b ...) (let ((t a)) (if t t (either b ...)))))))
(define form '(lambda (t u) (do ((i 0 (+ i 1))) ((either t u (> i 9)) (cond (t => u) (else (let* ((a i) (b a)) b)))))))
(show (length (repeat 80 (lambda () (macwork:expand form)))))
