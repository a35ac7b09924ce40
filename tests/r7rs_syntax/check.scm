;; Comes before each other file. A check prints `ok`, or what went wrong.
(import (scheme base) (scheme case-lambda) (scheme char) (scheme cxr) (scheme inexact) (scheme lazy)
        (scheme write))

(define (report form expected actual)
  (if (equal? expected actual)
      (display "ok")
      (write (list form 'gave actual 'instead 'of expected)))
  (newline))

(define-syntax check
  (syntax-rules ()
    ((_ expected form) (report 'form 'expected form))))
