(define-library (parts half)
  (import (scheme base))
  (export half)
  (begin (define half 1)))
