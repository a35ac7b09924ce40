;; apply, rest parameters and multiple values.
;; sizes: small 1, long 250000
(define size 1)

(define (mean . xs) (quotient (apply + xs) (length xs)))
(define (compose f g) (lambda args (f (apply g args))))
(define (clamp low high x) (max low (min high x)))
(define (split n) (values (quotient n 7) (remainder n 7)))
(define doubled-mean (compose (lambda (x) (* 2 x)) mean))

(define (work n)
  (let ((xs (list n 3 8)))
    (call-with-values (lambda () (split n))
      (lambda (q r)
        (+ (apply clamp 0 (cdr xs))
           (apply max xs)
           (doubled-mean q r 5)
           (length (apply append (list xs xs '(1))))
           (apply mean r xs))))))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
