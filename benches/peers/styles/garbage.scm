;; Many pairs, vectors and closures that die young.
;; sizes: small 1, long 14000
(define size 1)

(define (count-down n) (if (= n 0) '() (cons n (count-down (- n 1)))))

(define (adders xs)
  (if (null? xs)
      '()
      (let ((x (car xs)))
        (cons (lambda (y) (+ x y)) (adders (cdr xs))))))

(define (points fs n made)
  (if (null? fs)
      made
      (points (cdr fs) n (cons (vector ((car fs) n) (list n n n)) made))))

(define (work n)
  (let* ((xs (count-down 50))
         (both (append (reverse xs) xs)))
    (vector-ref (car (points (adders both) n '())) 0)))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
