;; SLIB's pretty-printer, which passes its column through nested closures.
(load "lib/host.scm")
(load "/usr/share/slib/genwrite.scm")
(load "/usr/share/slib/pp.scm")

(define (nested depth)
  (if (= depth 0)
      '(visit (car tree) "leaf")
      `(let ((left ,(nested (- depth 1)))) (cond ((null? left) 'none) (else ,(nested (- depth 1)))))))
(show (string-length (call-with-output-string (lambda (port) (pretty-print (nested 6) port)))))
