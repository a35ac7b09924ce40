;; Hindley-Milner type inference: mostly first-order recursion, with mutation and early exits.
;; kind: program
;; sizes: small 3, long 3900
(define size 39)

;;; A type is a list (constructor operand ...) or a variable. A variable is a
;;; vector of the type it was unified with, if any, and its let-nesting level.

(define generic-level 1000000)

(define (make-variable level) (vector #f level))
(define (variable? type) (vector? type))
(define (variable-link v) (vector-ref v 0))
(define (variable-level v) (vector-ref v 1))
(define (link! v type) (vector-set! v 0 type))
(define (set-level! v level) (vector-set! v 1 level))

(define int-type '(int))
(define bool-type '(bool))
(define (arrow from to) (list '-> from to))
(define (list-of element) (list 'list element))
(define (pair-of left right) (list 'pair left right))

;; Follows links, and shortens the path for the next time.
(define (resolve type)
  (if (and (variable? type) (variable-link type))
      (let ((target (resolve (variable-link type))))
        (link! type target)
        target)
      type))

(define (for-each-variable visit type)
  (let ((type (resolve type)))
    (if (variable? type)
        (visit type)
        (for-each (lambda (operand) (for-each-variable visit operand))
                  (cdr type)))))

;;; Unification

(define unifications 0)

(define (bind-variable! v type fail)
  (let ((level (variable-level v)))
    (for-each-variable
     (lambda (other)
       (cond ((eq? other v) (fail 'infinite-type))
             ((> (variable-level other) level) (set-level! other level))))
     type)
    (link! v type)))

(define (unify! a b fail)
  (set! unifications (+ unifications 1))
  (let ((a (resolve a)) (b (resolve b)))
    (cond ((eq? a b) 'same)
          ((variable? a) (bind-variable! a b fail))
          ((variable? b) (bind-variable! b a fail))
          ((eq? (car a) (car b))
           (do ((as (cdr a) (cdr as))
                (bs (cdr b) (cdr bs)))
               ((null? as))
             (unify! (car as) (car bs) fail)))
          (else (fail 'mismatch)))))

;;; Polymorphism

(define (generalise! type level)
  (for-each-variable
   (lambda (v)
     (if (> (variable-level v) level)
         (set-level! v generic-level)))
   type)
  type)

;; Copies a type, with (replace variable count) for each distinct variable.
(define (map-variables replace type)
  (define seen '())
  (define (walk type)
    (let ((type (resolve type)))
      (cond ((not (variable? type)) (cons (car type) (walk-all (cdr type))))
            ((assq type seen) => cdr)
            (else (let ((new (replace type (length seen))))
                    (set! seen (cons (cons type new) seen))
                    new)))))
  (define (walk-all types)
    (if (null? types)
        '()
        (let ((head (walk (car types))))
          (cons head (walk-all (cdr types))))))
  (walk type))

(define (instantiate type level)
  (map-variables (lambda (v count)
                   (if (= (variable-level v) generic-level)
                       (make-variable level)
                       v))
                 type))

(define (type->datum type)
  (map-variables (lambda (v count) (vector-ref '#(a b c d e f g h) count))
                 type))

;;; Inference

(define initial-context
  (let ((a (make-variable generic-level))
        (b (make-variable generic-level)))
    `((add . ,(arrow int-type (arrow int-type int-type)))
      (less . ,(arrow int-type (arrow int-type bool-type)))
      (nil . ,(list-of a))
      (cons . ,(arrow a (arrow (list-of a) (list-of a))))
      (head . ,(arrow (list-of a) a))
      (tail . ,(arrow (list-of a) (list-of a)))
      (empty . ,(arrow (list-of a) bool-type))
      (pair . ,(arrow a (arrow b (pair-of a b)))))))

(define (infer term context level fail)
  (define (infer-here term) (infer term context level fail))
  (define (infer-function parameters body context)
    (if (null? parameters)
        (infer body context level fail)
        (let ((v (make-variable level)))
          (arrow v (infer-function (cdr parameters)
                                   body
                                   (cons (cons (car parameters) v) context))))))
  (define (infer-call function-type operands)
    (if (null? operands)
        function-type
        (let ((result (make-variable level)))
          (unify! function-type (arrow (infer-here (car operands)) result) fail)
          (infer-call result (cdr operands)))))
  (cond ((number? term) int-type)
        ((boolean? term) bool-type)
        ((symbol? term)
         (let ((entry (assq term context)))
           (if entry (instantiate (cdr entry) level) (fail 'unbound))))
        ((eq? (car term) 'fn) (infer-function (cadr term) (caddr term) context))
        ((eq? (car term) 'if)
         (unify! (infer-here (cadr term)) bool-type fail)
         (let ((type (infer-here (caddr term))))
           (unify! type (infer-here (cadddr term)) fail)
           type))
        ((eq? (car term) 'let)
         (let* ((v (make-variable (+ level 1)))
                (inner (cons (cons (cadr term) v) context)))
           (unify! v (infer (caddr term) inner (+ level 1) fail) fail)
           (generalise! v level)
           (infer (cadddr term) inner level fail)))
        (else (infer-call (infer-here (car term)) (cdr term)))))

;; The type of a closed term, or a symbol that says why it has none.
(define (type-of term)
  (call-with-current-continuation
   (lambda (fail)
     (type->datum (infer term initial-context 0 fail)))))

;;; Each round checks one use of a small library.

(define (with-library term)
  `(let fold (fn (f z xs) (if (empty xs) z (f (head xs) (fold f z (tail xs)))))
     (let compose (fn (f g x) (f (g x)))
       (let map (fn (f) (fold (compose cons f) nil))
         ,term))))

(define uses
  '#((fn (xs) (fold add 0 xs))
     (compose map map)
     (pair (map (less 1)) (map head))
     (fn (x) (map x x))
     (fn (xs ys) (map (fn (x) (map (pair x) ys)) xs))
     (map (add 1) (cons #t nil))
     (let twice (fn (f) (compose f f)) (twice twice tail))))

(let loop ((round 1) (accepted 0) (latest #f))
  (if (<= round size)
      (let* ((use (vector-ref uses (modulo round (vector-length uses))))
             (type (type-of (with-library use))))
        (if (pair? type)
            (loop (+ round 1) (+ accepted 1) type)
            (loop (+ round 1) accepted latest)))
      (begin
        (display "well typed: ") (display accepted) (newline)
        (display "unifications: ") (display unifications) (newline)
        (display "last type: ") (display latest) (newline))))
