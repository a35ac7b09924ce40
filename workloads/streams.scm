;; Infinite streams with memoised tails: every element is a closure that outlives its call.
;; kind: program
;; sizes: small 1, long 2000
(define size 20)

;;; A stream is a pair of a value and a thunk for the rest, which is replaced
;;; by the rest once it has run.

(define tails-forced 0)

(define (head stream) (car stream))

(define (tail stream)
  (if (procedure? (cdr stream))
      (let ((rest ((cdr stream))))
        (set! tails-forced (+ tails-forced 1))
        (set-cdr! stream rest)))
  (cdr stream))

(define (stream-ref stream n)
  (if (= n 0) (head stream) (stream-ref (tail stream) (- n 1))))

(define (stream-take stream n)
  (if (= n 0)
      '()
      (cons (head stream) (stream-take (tail stream) (- n 1)))))

(define (iterate step start)
  (cons start (lambda () (iterate step (step start)))))

(define (integers-from n) (iterate (lambda (i) (+ i 1)) n))

(define (stream-map f stream)
  (cons (f (head stream)) (lambda () (stream-map f (tail stream)))))

(define (stream-zip f a b)
  (cons (f (head a) (head b)) (lambda () (stream-zip f (tail a) (tail b)))))

(define (stream-filter keep? stream)
  (if (keep? (head stream))
      (cons (head stream) (lambda () (stream-filter keep? (tail stream))))
      (stream-filter keep? (tail stream))))

(define (stream-scan f total stream)
  (cons total
        (lambda () (stream-scan f (f total (head stream)) (tail stream)))))

;; The union of two increasing streams.
(define (stream-union a b)
  (let ((x (head a)) (y (head b)))
    (cond ((< x y) (cons x (lambda () (stream-union (tail a) b))))
          ((> x y) (cons y (lambda () (stream-union a (tail b)))))
          (else (cons x (lambda () (stream-union (tail a) (tail b))))))))

;;; Streams defined in terms of themselves

(define (make-primes)
  (define (prime? n)
    (let try ((divisors primes))
      (let ((p (head divisors)))
        (cond ((> (* p p) n) #t)
              ((= 0 (remainder n p)) #f)
              (else (try (tail divisors)))))))
  (define primes
    (cons 2 (lambda () (stream-filter prime? (integers-from 3)))))
  primes)

;; The numbers with no prime factors but these three.
(define (smooth-numbers p q r)
  (define (multiples k) (stream-map (lambda (n) (* n k)) numbers))
  (define numbers
    (cons 1 (lambda ()
              (stream-union (multiples p)
                            (stream-union (multiples q) (multiples r))))))
  numbers)

;;; Power series, as streams of coefficients modulo a prime

(define modulus 10007)

(define (add a b) (modulo (+ a b) modulus))
(define (multiply a b) (modulo (* a b) modulus))

(define (series+ f g) (stream-zip add f g))

(define (series-scale k f)
  (stream-map (lambda (c) (multiply k c)) f))

(define (series* f g)
  (cons (multiply (head f) (head g))
        (lambda ()
          (series+ (series-scale (head f) (tail g))
                   (series* (tail f) g)))))

;; 1/f, where f has the constant term 1.
(define (series-reciprocal f)
  (letrec ((result
            (cons 1 (lambda () (series-scale -1 (series* (tail f) result))))))
    result))

(define (polynomial . coefficients)
  (let build ((coefficients coefficients))
    (if (null? coefficients)
        (iterate (lambda (zero) zero) 0)
        (cons (car coefficients) (lambda () (build (cdr coefficients)))))))

;; Binary trees by their nodes, each of one of several colours: T = 1 + c x T T.
(define (coloured-trees colours)
  (letrec ((trees
            (cons 1 (lambda () (series-scale colours (series* trees trees))))))
    trees))

;;; A signal, smoothed, and the times that it crosses its middle

(define (noise seed)
  (stream-map (lambda (state) (- (modulo state 201) 100))
              (iterate (lambda (state) (modulo (* state 48271) 2147483647)) seed)))

(define (smooth signal)
  (stream-zip (lambda (a b) (quotient (+ a b) 2)) signal (tail signal)))

(define (crossings signal)
  (stream-scan + 0
               (stream-zip (lambda (a b) (if (< (* a b) 0) 1 0))
                           signal
                           (tail signal))))

;;; Each round builds every stream afresh and looks some way into it.

(define (probe round)
  (let ((k (+ 1 (modulo round 5))))
    (list (stream-ref (make-primes) (+ 20 k))
          (stream-ref (smooth-numbers 2 3 (+ 3 (* 2 k))) 40)
          (stream-ref (coloured-trees k) 9)
          (stream-ref (series-reciprocal (polynomial 1 (- k) -1)) 9)
          (stream-ref (crossings (smooth (noise round))) 30))))

(define result
  (do ((round 1 (+ round 1))
       (totals '(0 0 0 0 0) (map + totals (probe round))))
      ((> round size) totals)))

(define catalan (stream-take (coloured-trees 1) 8))

(display "totals: ") (display result) (newline)
(display "Catalan numbers: ") (display catalan) (newline)
(display "tails forced: ") (display tails-forced) (newline)
