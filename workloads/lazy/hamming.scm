;; Hamming numbers: an infinite list defined by itself, which is fast only if thunks are shared.
;; sizes: small 100
(define size 4000)

(define (scale factor items)
  (cons (* factor (car items)) (scale factor (cdr items))))

(define (union left right)
  (let ((a (car left)) (b (car right)))
    (cond ((< a b) (cons a (union (cdr left) right)))
          ((> a b) (cons b (union left (cdr right))))
          (else (cons a (union (cdr left) (cdr right)))))))

(define (nth items n)
  (if (zero? n) (car items) (nth (cdr items) (- n 1))))

(letrec ((numbers
          (cons 1 (union (scale 2 numbers)
                         (union (scale 3 numbers) (scale 5 numbers))))))
  (nth numbers size))
