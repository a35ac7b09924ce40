;; call/cc to leave a loop or a recursion early.
;; sizes: small 1, long 110000
(define size 1)

(define numbers '(3 1 4 1 5 9 2 6))
(define tree '((1 2) (3 (4 5)) 6))

(define (find-first wanted? xs)
  (call-with-current-continuation
   (lambda (return)
     (for-each (lambda (x) (if (wanted? x) (return x))) xs)
     0)))

(define (product-unless stop tree)
  (call-with-current-continuation
   (lambda (leave)
     (let walk ((node tree))
       (cond ((pair? node) (* (walk (car node)) (walk (cdr node))))
             ((null? node) 1)
             ((= node stop) (leave 0))
             (else node))))))

(define (checked-half n)
  (call-with-current-continuation
   (lambda (fail) (if (odd? n) (fail 0) (quotient n 2)))))

(define (work n)
  (let ((limit (modulo n 10)))
    (+ (find-first (lambda (x) (> x limit)) numbers)
       (product-unless limit tree)
       (checked-half n)
       (checked-half (+ n 1))
       (checked-half limit))))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
