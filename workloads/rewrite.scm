;; A term rewriter: pattern matching and substitution over association lists.
;; kind: classic
;; sizes: small 1, long 2100
(define size 21)

;; In a rule, a symbol in an operand position is a variable.
(define rules
  '((plus   ((plus (z) n) n)
            ((plus (s m) n) (s (plus m n))))
    (times  ((times (z) n) (z))
            ((times (s m) n) (plus n (times m n))))
    (leq    ((leq (z) n) (true))
            ((leq (s m) (z)) (false))
            ((leq (s m) (s n)) (leq m n)))
    (sort   ((sort (nil)) (nil))
            ((sort (cons x xs)) (insert x (sort xs))))
    (insert ((insert x (nil)) (cons x (nil)))
            ((insert x (cons y ys)) (place (leq x y) x y ys)))
    (place  ((place (true) x y ys) (cons x (cons y ys)))
            ((place (false) x y ys) (cons y (insert x ys))))))

(define steps 0)

;; The bindings under which the pattern equals the term, or #f.
(define (match-term pattern term bindings)
  (cond ((symbol? pattern) (cons (cons pattern term) bindings))
        ((eq? (car pattern) (car term))
         (match-operands (cdr pattern) (cdr term) bindings))
        (else #f)))

(define (match-operands patterns terms bindings)
  (if (or (not bindings) (null? patterns))
      bindings
      (match-operands (cdr patterns)
                      (cdr terms)
                      (match-term (car patterns) (car terms) bindings))))

;; Innermost first: bound terms are in normal form already.
(define (normalise term bindings)
  (if (symbol? term)
      (cdr (assq term bindings))
      (rewrite-root
       (cons (car term)
             (map (lambda (operand) (normalise operand bindings)) (cdr term))))))

(define (rewrite-root term)
  (let try ((candidates (cond ((assq (car term) rules) => cdr) (else '()))))
    (cond ((null? candidates) term)
          ((match-term (caar candidates) term '())
           => (lambda (bindings)
                (set! steps (+ steps 1))
                (normalise (cadar candidates) bindings)))
          (else (try (cdr candidates))))))

(define (integer->term n)
  (if (= n 0) '(z) (list 's (integer->term (- n 1)))))

(define (term->datum term)
  (case (car term)
    ((z) 0)
    ((s) (+ 1 (term->datum (cadr term))))
    ((nil) '())
    ((cons) (cons (term->datum (cadr term)) (term->datum (caddr term))))
    (else (error "not a normal form" term))))

(define (problem round)
  (let ((a (integer->term (+ 2 (modulo round 3))))
        (b (integer->term (+ 2 (modulo round 4)))))
    `(sort (cons (times ,a ,b)
                 (cons (plus ,a ,b)
                       (cons (times ,a ,a)
                             (cons ,b (cons (plus ,b ,b) (nil)))))))))

(let loop ((round 1) (latest '()))
  (if (<= round size)
      (loop (+ round 1) (term->datum (normalise (problem round) '())))
      (begin
        (display "rewrites: ") (display steps) (newline)
        (display "last: ") (display latest) (newline))))
