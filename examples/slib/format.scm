;; SLIB's Common Lisp `format`: an interpreter of directives, with many local definitions.
(load "lib/host.scm")
(load "/usr/share/slib/strcase.scm")
(load "/usr/share/slib/genwrite.scm")
(load "/usr/share/slib/pp.scm")
(load "/usr/share/slib/format.scm")

(define (line n) (format #f "~:d is ~r, or ~@r; ~{~a~^, ~} ~10a|" (* n 1001) n n (list n 'and n) 'left))
(show (car (map line (scrambled 150))))
