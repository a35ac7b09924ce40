;; Church numerals, pairs and booleans: nothing but closures of one parameter.
;; sizes: small 1, long 1500
(define size 1)

(define zero (lambda (f) (lambda (x) x)))
(define successor (lambda (n) (lambda (f) (lambda (x) (f ((n f) x))))))
(define times (lambda (m) (lambda (n) (lambda (f) (m (n f))))))
(define first (lambda (a) (lambda (b) a)))
(define second (lambda (a) (lambda (b) b)))
(define couple (lambda (a) (lambda (b) (lambda (pick) ((pick a) b)))))
(define shift (lambda (p) ((couple (p second)) (successor (p second)))))
(define predecessor (lambda (n) (((n shift) ((couple zero) zero)) first)))

(define (numeral k) (if (= k 0) zero (successor (numeral (- k 1)))))

(define (work n)
  (let ((square ((times (numeral 20)) (numeral 20))))
    (((predecessor square) (lambda (k) (+ k 1))) n)))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
