;; What R7RS leaves open or forbids, and programs do all the same.
(import (scheme complex) (scheme eval) (scheme load) (scheme repl) (scheme r5rs) (srfi 9))

(define (adder a) (define ((add b) c) (+ a b c)) add)
(check 6 (((adder 1) 2) 3))
(check 1 (let go ((go 1)) go))
(check 2 (cond (#t (define a 1) (+ a 1))))
(check 2 (let () (define a 1) (define a 2) a))
(check (1 2) (let () (define (f) 1) (define first (f)) (define (f) 2) (list first (f))))
(check 1 (let ((x 1)) (let-syntax () (define x 2) x) x))

(define-record-type cell cell #f (content content))
(check 1 (content (cell 1)))

;; At the top level, `let-syntax` leaves its definitions behind, and they keep its macros.
(let-syntax ((one (syntax-rules () ((_) 1))))
  (define first (one))
  (let-syntax ((two (syntax-rules () ((_) 2))))
    (define-syntax three (syntax-rules () ((_) (+ (one) (two)))))))
(define (one) 'procedure)
(check (1 3 procedure) (list first (three) (one)))

;; Each use of this macro has a top-level variable of its own.
(define-syntax define-constant (syntax-rules () ((_ name value) (begin (define kept value) (define (name) kept)))))
(define-constant a 1)
(define-constant b 2)
(check (1 2) (list (a) (b)))

;; The library keeps its own meaning of a name that the program changes.
(define reverse (let ((standard reverse)) (lambda (items) (cons 'reversed (standard items)))))
(check (reversed 2 1) (reverse '(1 2)))
(define (use-append) (append '(1) '(2)))
(check (1 2) (use-append))
(set! append (lambda lists 'changed))
(define (cons a b) 'changed)
(define (dynamic-wind . thunks) 'changed)
(check changed (use-append))
(check (2 3) (map (lambda (n) (+ n 1)) '(1 2)))
(check (1 2 3) `(,@(list 1 2) ,(+ 1 2)))
(check 2 (let ((p (make-parameter 1))) (parameterize ((p 2)) (p))))
(define (%guard . anything) 'changed)
(check 1 (guard (e (#t e)) (raise 1)))
(define (delay n) (if (= n 0) 'procedure (delay (- n 1))))
(check procedure (delay 2))
(define-syntax if (syntax-rules () ((_ . anything) 'changed)))
(check (changed 1) (list (if 1 2 3) (cond (#t 1))))

;; Another dialect's keyword is free for the program to use.
(define shelf #f)
(define (library book) (set! shelf book))
(library 'atlas)
(check atlas shelf)
