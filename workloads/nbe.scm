;; Normalisation by evaluation: closures that return closures, several levels deep.
;; kind: program
;; sizes: small 1, long 2800
(define size 28)

;;; Terms and values are tagged lists.

(define (tag node) (car node))
(define (field-1 node) (cadr node))
(define (field-2 node) (caddr node))
(define (field-3 node) (cadddr node))

;;; Surface syntax to terms with de Bruijn indices

(define (position name scope)
  (let search ((scope scope) (index 0))
    (cond ((null? scope) (error "unbound name" name))
          ((eq? (car scope) name) index)
          (else (search (cdr scope) (+ index 1))))))

(define (parse form scope)
  (define (parse-here form) (parse form scope))
  (cond ((symbol? form) (list 'var (position form scope)))
        ((eqv? form 0) '(zero))
        ((number? form) (list 'succ (parse-here (- form 1))))
        ((eq? (car form) 'fn)
         (let abstract ((names (cadr form)) (scope scope))
           (if (null? names)
               (parse (caddr form) scope)
               (list 'lam (abstract (cdr names) (cons (car names) scope))))))
        ((memq (car form) '(succ iterate pair left right))
         (cons (car form) (map parse-here (cdr form))))
        (else
         (let spine ((head (parse-here (car form))) (operands (cdr form)))
           (if (null? operands)
               head
               (spine (list 'app head (parse-here (car operands)))
                      (cdr operands)))))))

;;; Terms to Scheme closures over a list of values. A function value holds a
;;; Scheme procedure; an elimination stuck on a free variable stays as it is.

(define (meaning term)
  (case (tag term)
    ((var)
     (let ((index (field-1 term)))
       (lambda (env) (list-ref env index))))
    ((app)
     (let ((operator (meaning (field-1 term)))
           (operand (meaning (field-2 term))))
       (lambda (env) (apply-value (operator env) (operand env)))))
    ((lam)
     (let ((body (meaning (field-1 term))))
       (lambda (env)
         (list 'function (lambda (argument) (body (cons argument env)))))))
    ((zero) (lambda (env) term))
    ((succ)
     (let ((n (meaning (field-1 term))))
       (lambda (env) (list 'succ (n env)))))
    ((iterate)
     (let ((n (meaning (field-1 term)))
           (base (meaning (field-2 term)))
           (step (meaning (field-3 term))))
       (lambda (env) (iterate-value (n env) (base env) (step env)))))
    ((pair)
     (let ((left (meaning (field-1 term)))
           (right (meaning (field-2 term))))
       (lambda (env) (list 'pair (left env) (right env)))))
    ((left right)
     (let ((side (tag term))
           (pair (meaning (field-1 term))))
       (lambda (env) (project side (pair env)))))
    (else (error "not a term" term))))

(define (evaluate term env) ((meaning term) env))

(define (apply-value operator operand)
  (if (eq? (tag operator) 'function)
      ((field-1 operator) operand)
      (list 'app operator operand)))

(define (iterate-value n base step)
  (case (tag n)
    ((zero) base)
    ((succ) (apply-value step (iterate-value (field-1 n) base step)))
    (else (list 'iterate n base step))))

(define (project side value)
  (cond ((not (eq? (tag value) 'pair)) (list side value))
        ((eq? side 'left) (field-1 value))
        (else (field-2 value))))

;;; Values back to terms in normal form. Free variables carry de Bruijn levels.

(define (read-back value depth)
  (case (tag value)
    ((function)
     (list 'lam (read-back (apply-value value (list 'free depth)) (+ depth 1))))
    ((free) (list 'var (- depth (field-1 value) 1)))
    (else
     (cons (tag value)
           (map (lambda (part) (read-back part depth)) (cdr value))))))

(define (term-size term)
  (if (eq? (tag term) 'var)
      1
      (apply + 1 (map term-size (cdr term)))))

;;; A library of definitions, each in the scope of those before it

(define definitions
  '((nought (fn (s z) z))
    (next (fn (n s z) (s (n s z))))
    (plus (fn (m n s z) (m s (n s z))))
    (times (fn (m n s) (m (n s))))
    (church (fn (k) (iterate k nought next)))
    (unchurch (fn (n) (n (fn (k) (succ k)) 0)))
    (previous
     (fn (n) (left (n (fn (p) (pair (right p) (next (right p))))
                      (pair nought nought)))))
    (minus (fn (m n) (n previous m)))
    (add (fn (a b) (iterate a b (fn (k) (succ k)))))
    (triangle
     (fn (k) (right (iterate k
                             (pair 0 0)
                             (fn (p) (pair (succ (left p))
                                           (add (succ (left p)) (right p))))))))))

(define library-scope (reverse (map car definitions)))

(define library-env
  (let build ((definitions definitions) (scope '()) (env '()))
    (if (null? definitions)
        env
        (let ((name (caar definitions))
              (term (parse (cadar definitions) scope)))
          (build (cdr definitions)
                 (cons name scope)
                 (cons (evaluate term env) env))))))

(define (normalise form)
  (read-back (evaluate (parse form library-scope) library-env) 0))

;;; Each round decides some equations by comparing normal forms.

(define (equations a b)
  `(((times (church ,a) (church ,b)) (times (church ,b) (church ,a)))
    ((minus (plus (church ,a) (church ,b)) (church 2)) (church ,a))
    ((fn (x) (add ,a (add ,b x))) (fn (x) (add (add ,a ,b) x)))
    ((fn (x) (add x ,a)) (fn (x) (add ,a x)))
    ((triangle ,a) (unchurch (times (church ,b) (church 2))))))

(define proved 0)
(define refuted 0)
(define nodes 0)

(define (decide! equation)
  (let ((left (normalise (car equation)))
        (right (normalise (cadr equation))))
    (set! nodes (+ nodes (term-size left) (term-size right)))
    (if (equal? left right)
        (set! proved (+ proved 1))
        (set! refuted (+ refuted 1)))))

(do ((round 1 (+ round 1)))
    ((> round size))
  (for-each decide! (equations (+ 2 (modulo round 3)) (+ 2 (modulo round 2)))))

(display "equal: ") (display proved) (newline)
(display "different: ") (display refuted) (newline)
(display "nodes in normal forms: ") (display nodes) (newline)
