;; Symbolic derivation: recursion over lists, with small environments and few closures.
;; kind: classic
;; sizes: small 1, long 3600
(define size 36)

(define (make-sum a b)
  (cond ((eqv? a 0) b)
        ((eqv? b 0) a)
        ((and (number? a) (number? b)) (+ a b))
        (else (list '+ a b))))

(define (make-product a b)
  (cond ((or (eqv? a 0) (eqv? b 0)) 0)
        ((eqv? a 1) b)
        ((eqv? b 1) a)
        ((and (number? a) (number? b)) (* a b))
        (else (list '* a b))))

(define (make-power base n)
  (case n
    ((0) 1)
    ((1) base)
    (else (list '^ base n))))

(define (deriv e x)
  (cond ((eq? e x) 1)
        ((not (pair? e)) 0)
        (else
         (let ((a (cadr e)) (b (caddr e)))
           (case (car e)
             ((+) (make-sum (deriv a x) (deriv b x)))
             ((*) (make-sum (make-product (deriv a x) b)
                            (make-product a (deriv b x))))
             ((^) (make-product (make-product b (make-power a (- b 1)))
                                (deriv a x)))
             (else (error "unknown operator" (car e))))))))

(define (evaluate e bindings)
  (cond ((number? e) e)
        ((symbol? e) (cdr (assq e bindings)))
        (else
         (modulo (apply (case (car e) ((+) +) ((*) *) ((^) expt))
                        (map (lambda (operand) (evaluate operand bindings))
                             (cdr e)))
                 1009))))

(define (node-count e)
  (if (pair? e)
      (+ 1 (node-count (cadr e)) (node-count (caddr e)))
      1))

(define (polynomial c)
  `(* (+ (* ,c (^ x 3)) (* x y))
      (* (^ (+ (* x x) (* y ,c)) 4)
         (+ y (* 5 x)))))

(let loop ((round 1) (nodes 0) (total 0))
  (if (<= round size)
      (let ((d (deriv (deriv (deriv (polynomial (+ round 1)) 'x) 'y) 'x)))
        (loop (+ round 1)
              (+ nodes (node-count d))
              (+ total (evaluate d '((x . 3) (y . 7))))))
      (begin
        (display "nodes: ") (display nodes) (newline)
        (display "sum of values: ") (display total) (newline))))
