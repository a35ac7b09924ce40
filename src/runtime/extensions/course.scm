;;; What "Structure and Interpretation of Computer Programs" takes for granted, as MIT Scheme and `#lang sicp` have it.

(define true #t)
(define false #f)
(define nil '())
(define (inc n) (+ n 1))
(define (dec n) (- n 1))
(define (identity x) x)

(define (runtime) (current-jiffy))
(define (real-time-clock) (quotient (current-jiffy) 1000))
(define (real-time) (/ (current-jiffy) 1000.))
(define (current-time) (exact (floor (current-second))))

(define %random-state (list 0))
(define (random . limit) (%random (%optional limit 1.) %random-state))

;;; Streams

(define-syntax cons-stream
  (syntax-rules ()
    ((_ head tail) (cons head (delay tail)))))

(define the-empty-stream '())
(define stream-nil '())
(define stream-null? null?)
(define empty-stream? null?)
(define (stream-pair? x) (and (pair? x) (promise? (cdr x))))
(define (stream-car s) (if (pair? s) (car s) (error "stream-car: expected a stream with an element, but got" s)))
(define (stream-cdr s) (if (pair? s) (force (cdr s)) (error "stream-cdr: expected a stream with an element, but got" s)))
(define stream-first stream-car)
(define stream-rest stream-cdr)

(define (list->stream xs) (if (null? xs) '() (cons-stream (car xs) (list->stream (cdr xs)))))
(define (stream . xs) (list->stream xs))

(define stream->list
  (case-lambda
    ((s) (unfold null? stream-car stream-cdr s))
    ((s count)
     (if (or (<= count 0) (null? s))
         '()
         (cons (stream-car s) (if (= count 1) '() (stream->list (stream-cdr s) (- count 1))))))))

(define (stream-head s count)
  (let ((xs (stream->list s count)))
    (if (= (length xs) count) (list->stream xs) (error "stream-head: the stream has fewer elements than" count))))

(define (stream-tail s count) (if (<= count 0) s (stream-tail (stream-cdr s) (- count 1))))
(define (stream-ref s index) (if (<= index 0) (stream-car s) (stream-ref (stream-cdr s) (- index 1))))
(define (stream-length s) (length (stream->list s)))

(define (stream-map f . streams)
  (if (memq '() streams)
      '()
      (cons-stream (apply f (map stream-car streams)) (apply stream-map f (map stream-cdr streams)))))

(define (stream-for-each f . streams)
  (unless (memq '() streams)
    (apply f (map stream-car streams))
    (apply stream-for-each f (map stream-cdr streams))))

(define (stream-filter keep? s)
  (cond ((null? s) '())
        ((keep? (stream-car s)) (cons-stream (car s) (stream-filter keep? (stream-cdr s))))
        (else (stream-filter keep? (stream-cdr s)))))

(define (stream-append . streams)
  (cond ((null? streams) '())
        ((null? (cdr streams)) (car streams))
        ((null? (car streams)) (apply stream-append (cdr streams)))
        (else (cons-stream (stream-car (car streams)) (apply stream-append (stream-cdr (car streams)) (cdr streams))))))

;;; Backtracking

(define-syntax amb
  (syntax-rules ()
    ((_ choice ...) (%amb (list (lambda () choice) ...)))))

(define (%backtrack) (error "amb: no choice is left"))

(define (%amb choices)
  (let ((earlier %backtrack))
    ((call/cc
      (lambda (return)
        (for-each (lambda (choice)
                    (call/cc (lambda (next) (set! %backtrack (lambda () (next #f))) (return choice))))
                  choices)
        (set! %backtrack earlier)
        earlier)))))
