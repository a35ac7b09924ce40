;; R7RS 4.1.7 and 5.6.1. Each path starts from the file that gives it.
(include "parts/outer.scm")
(check (outer inner) (list outer inner))
(check inner (let () (include "parts/inner.scm") inner))
(include-ci "parts/loud.scm")
(check quiet (loud))

(define-library (parts)
  (include-library-declarations "parts/declarations.scm"))
(import (parts))
(check inner exported)

;; A library that the program has not defined is found in its own file.
(check found (cond-expand ((library (parts whole)) 'found) (else 'missing)))
(import (parts whole))
(check 2 whole)
