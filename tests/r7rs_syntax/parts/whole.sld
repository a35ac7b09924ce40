(define-library (parts whole)
  (import (scheme base) (parts half))
  (export whole)
  (begin (define whole (* 2 half))))
