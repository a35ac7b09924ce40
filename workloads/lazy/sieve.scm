;; A prime sieve on an infinite list: a tower of filters, each a chain of thunks.
;; sizes: small 20
(define size 160)

(define (from n) (cons n (from (+ n 1))))

(define (keep wanted? items)
  (if (wanted? (car items))
      (cons (car items) (keep wanted? (cdr items)))
      (keep wanted? (cdr items))))

(define (sieve candidates)
  (let ((prime (car candidates)))
    (cons prime
          (sieve (keep (lambda (n) (not (zero? (remainder n prime))))
                       (cdr candidates))))))

(define (nth items n)
  (if (zero? n) (car items) (nth (cdr items) (- n 1))))

(nth (sieve (from 2)) size)
