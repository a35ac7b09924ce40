;; Takeuchi's function: first-order calls with three variables and no closures.
;; kind: classic
;; sizes: small 1, long 6200
(define size 62)

(define (tak x y z)
  (if (not (< y x))
      z
      (tak (tak (- x 1) y z)
           (tak (- y 1) z x)
           (tak (- z 1) x y))))

;; Shifting all three arguments changes the answer but not the work.
(define (run round total)
  (if (> round size)
      total
      (run (+ round 1)
           (+ total (tak (+ round 12) (+ round 8) (+ round 4))))))

(display "sum of results: ")
(display (run 1 0))
(newline)
