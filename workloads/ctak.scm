;; Takeuchi's function with call/cc: every result returns through a captured continuation.
;; kind: classic
;; sizes: small 1, long 2100
(define size 21)

(define (tak return x y z)
  (if (not (< y x))
      (return z)
      (tak return
           (call-with-current-continuation (lambda (k) (tak k (- x 1) y z)))
           (call-with-current-continuation (lambda (k) (tak k (- y 1) z x)))
           (call-with-current-continuation (lambda (k) (tak k (- z 1) x y))))))

(define (ctak x y z)
  (call-with-current-continuation (lambda (k) (tak k x y z))))

;; Shifting all three arguments changes the answer but not the work.
(define (run round total)
  (if (> round size)
      total
      (run (+ round 1)
           (+ total (ctak (+ round 12) (+ round 8) (+ round 4))))))

(display "sum of results: ")
(display (run 1 0))
(newline)
