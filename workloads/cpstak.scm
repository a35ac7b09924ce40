;; Takeuchi's function in continuation-passing style: a short-lived closure for most calls.
;; kind: classic
;; sizes: small 1, long 3500
(define size 35)

(define (tak x y z k)
  (if (not (< y x))
      (k z)
      (tak (- x 1) y z
           (lambda (a)
             (tak (- y 1) z x
                  (lambda (b)
                    (tak (- z 1) x y
                         (lambda (c)
                           (tak a b c k)))))))))

;; Shifting all three arguments changes the answer but not the work.
(define (run round total)
  (if (> round size)
      total
      (tak (+ round 12) (+ round 8) (+ round 4)
           (lambda (result)
             (run (+ round 1) (+ total result))))))

(display "sum of results: ")
(display (run 1 0))
(newline)
