;; What SLIB expects of its host. Each program loads the files that it needs, so `require` does nothing.

(define (require feature) #t)
(define (require-if condition feature) #t)
(define (provide feature) #t)
(define (slib:load path) #t)
(define (slib:eval form) (error "there is no eval" form))
(define (program-vicinity) "")
(define in-vicinity string-append)

(define (provided? feature)
  (and (memq feature '(r5rs inexact real rational bignum values string-port full-continuation)) #t))

(define (slib:error . irritants) (apply error "slib:" irritants))
(define (slib:warn . irritants) (show (cons 'warning irritants)))
(define (software-type) 'unix)
(define (scheme-implementation-type) 'generic)
(define (output-port-width . port) 79)
(define (output-port-height . port) 24)
(define (force-output . port) #t)
(define (identity x) x)
(define append! append)

(define slib:tab (integer->char 9))
(define slib:form-feed (integer->char 12))
(define char-code-limit 256)
(define most-positive-fixnum 268435455)

(define (last-pair items)
  (if (pair? (cdr items)) (last-pair (cdr items)) items))

(define (call-with-output-string proceed)
  (let ((port (open-output-string)))
    (proceed port)
    (get-output-string port)))

(define (call-with-input-string text proceed)
  (proceed (open-input-string text)))

;;; For the programs

(define (show value)
  (write value)
  (newline))

;; Implementations may differ in the last digits of a float.
(define (millionths x) (inexact->exact (round (* x 1000000))))

(define (repeat times work)
  (if (= times 1) (work) (begin (work) (repeat (- times 1) work))))

(define (scrambled count)
  (do ((i 0 (+ i 1))
       (x 1 (modulo (* x 75) 257))
       (numbers '() (cons x numbers)))
      ((= i count) numbers)))
