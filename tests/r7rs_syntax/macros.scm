;; R7RS 4.3
(define-syntax swap! (syntax-rules () ((_ a b) (let ((saved a)) (set! a b) (set! b saved)))))
(check (2 1) (let ((saved 1) (other 2)) (swap! saved other) (list saved other)))
(check (2 1) (let ((let 1) (set! 2)) (swap! let set!) (list let set!)))
(check outer (let ((x 'outer)) (let-syntax ((get (syntax-rules () ((_) x)))) (let ((x 'inner)) (get)))))
(check (outer inner)
       (let ((x 'outer))
         (let-syntax ((get (syntax-rules () ((_) x))))
           (let ((x 'inner)) ((lambda () (list (get) x)))))))
(check 1 (let ((f (lambda () 1))) (let-syntax ((f (syntax-rules () ((_) 2))) (g (syntax-rules () ((_) (f))))) (g))))
(check 2 (let ((f (lambda () 1))) (letrec-syntax ((g (syntax-rules () ((_) (f)))) (f (syntax-rules () ((_) 2)))) (g))))
(check 3 (let ((swap! +)) (swap! 1 2)))

;; Each step makes a temporary of its own, and all of them end up in one frame.
(define-syntax in-parallel
  (syntax-rules ()
    ((_ () ((name value) ...)) (let ((name value) ...) (lambda () (list name ...))))
    ((_ (first rest ...) (binding ...)) (in-parallel (rest ...) (binding ... (t first))))))
(check (1 2 3) ((in-parallel (1 2 3) ())))

;; Patterns
(define-syntax shape
  (syntax-rules (to)
    ((_) 'nothing)
    ((_ 1 "s" #\c #t) 'literals)
    ((_ a to b) '(range a b))
    ((_ #(a b ... c)) '(vector a (b ...) c))
    ((_ (a ... b c)) '(list (a ...) b c))
    ((_ (a ... . rest)) '(dotted (a ...) rest))
    ((_ _ _) '_)
    ((_ . rest) '(other . rest))))
(check (nothing literals (range 1 2) _) (list (shape) (shape 1 "s" #\c #t) (shape 1 to 2) (shape 1 2)))
(check (other 1 to 2) (let ((to 0)) (shape 1 to 2)))
(check ((vector 1 () 2) (vector 1 (2 3) 4)) (list (shape #(1 2)) (shape #(1 2 3 4))))
(check ((list () 1 2) (list (1 2) 3 4)) (list (shape (1 2)) (shape (1 2 3 4))))
(check ((dotted (1) ()) (dotted (1 2) 3) (dotted () 4)) (list (shape (1)) (shape (1 2 . 3)) (shape 4)))
(check (other . 5) (shape . 5))
(define-syntax blank? (syntax-rules (_) ((blank? _) #t) ((blank? x) #f)))
(check (#t #f) (list (blank? _) (blank? 1)))

;; Ellipses
(define-syntax regroup (syntax-rules () ((_ (key value ...) ...) '((key ...) (value ... ...) #((value ... key) ...)))))
(check ((a b c) (1 2 3) #((1 2 a) (b) (3 c))) (regroup (a 1 2) (b) (c 3)))
(define-syntax each-with (syntax-rules () ((_ one (a ...) (b ...)) '((one a b ...) ...))))
(check ((0 1 x y) (0 2 x y)) (each-with 0 (1 2) (x y)))
(define-syntax colons (syntax-rules ::: () ((_ a :::) '(a ::: ...))))
(check (1 2 ...) (colons 1 2))
(define-syntax escaped (syntax-rules () ((_ a) '((... ...) (... (a ...))))))
(check (... (1 ...)) (escaped 1))
(check rest
       (let ((... 0))
         (let-syntax ((m (syntax-rules () ((_ a ...) 'repeated) ((_ . r) 'rest))))
           (m 1 2 3))))

;; Macros that define
(define-syntax define-lister
  (syntax-rules ()
    ((_ name first) (define-syntax name (syntax-rules () ((_ item (... ...)) (list first item (... ...))))))))
(define-lister from-zero 0)
(check (0 1 2) (from-zero 1 2))
(define-syntax define-counter
  (syntax-rules ()
    ((_ name start) (begin (define (name) (set! count (+ count 1)) count) (define count start)))))
(check (1 11 mine) (let () (define count 'mine) (define-counter a 0) (define-counter b 10) (list (a) (b) count)))
(define-syntax identifier=?
  (syntax-rules ()
    ((_ a b) (let-syntax ((test (syntax-rules (a) ((_ a) #t) ((_ other) #f)))) (test b)))))
(check (#t #f) (list (identifier=? p p) (identifier=? p q)))
(check 1 (let-syntax ((outer (syntax-rules ()
                               ((_ y) (let-syntax ((inner (syntax-rules () ((_) (let ((x 2)) y))))) (inner))))))
           (let ((x 1)) (outer x))))
(check later (let () (define-syntax call (syntax-rules () ((_) (f)))) (define (g) (call)) (define (f) 'later) (g)))
(define-syntax strict (syntax-rules () ((_ (a)) a) ((_ a) (syntax-error "expected a list" a))))
(check 1 (strict (1)))
