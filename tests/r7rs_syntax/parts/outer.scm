(define outer (quote outer))
(include "inner.scm")
