;; map and for-each over short lists, with closures, primitives and two lists.
;; sizes: small 1, long 130000
(define size 1)

(define rows '((1 2 3) (4 5) (6) () (7 8 9 10)))
(define entries '((a . 1) (b . 2) (c . 3)))

(define (work n)
  (let ((total 0)
        (scaled (map (lambda (row) (map (lambda (x) (* x n)) row)) rows)))
    (for-each (lambda (row) (for-each (lambda (x) (set! total (+ total x))) row)) scaled)
    (for-each (lambda (x y) (set! total (+ total (- x y)))) (map cdr entries) (car rows))
    (+ total
       (car (map + (car scaled) (car rows)))
       (length (map (lambda (key value) (cons value key)) (map car entries) (car scaled))))))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
