;;; Goes before each of the other files. Every check prints one line: `ok`, or what went wrong.

(import (scheme base) (scheme case-lambda) (scheme char) (scheme cxr) (scheme file) (scheme inexact)
        (scheme lazy) (scheme process-context) (scheme read) (scheme time) (scheme write))

(define (outcome thunk)
  (guard (e (#t (list 'raised (if (error-object? e) (error-object-message e) e))))
    (call-with-values thunk (case-lambda ((x) x) (xs (cons 'values xs))))))

(define (report passed? form found)
  (write (if passed? 'ok (list form 'gave found)))
  (newline))

;; The expected datum is not evaluated. Several values are written (values x ...).
(define-syntax is
  (syntax-rules ()
    ((_ form expected)
     (let ((found (outcome (lambda () form))))
       (report (equal? found 'expected) 'form found)))))

(define-syntax near
  (syntax-rules ()
    ((_ form expected)
     (let ((found (outcome (lambda () form))))
       (report (and (real? found) (< (abs (- (/ found expected) 1)) 1e-12)) 'form found)))))

(define-syntax fails
  (syntax-rules ()
    ((_ form)
     (let ((found (outcome (lambda () form))))
       (report (and (pair? found) (eq? (car found) 'raised)) 'form found)))))

(define (printed print x)
  (let ((port (open-output-string)))
    (print x port)
    (get-output-string port)))

(define (ring . items)
  (set-cdr! (list-tail items (- (length items) 1)) items)
  items)

;; Calls (f note), and returns what it noted, in order.
(define (notes f)
  (let ((noted '()))
    (f (lambda (x) (set! noted (cons x noted))))
    (reverse noted)))

;; Returns from the mapped procedure a second time, and gives both results.
(define (reentered mapper sequence at other)
  (let ((again #f) (results '()))
    (let ((result (mapper (lambda (x) (call/cc (lambda (k) (if (eqv? x at) (set! again k)) x))) sequence)))
      (set! results (cons result results))
      (if (null? (cdr results)) (again other) (reverse results)))))

;; The arguments of each call that `walk` makes.
(define (rows walk . sequences)
  (notes (lambda (note) (apply walk (lambda row (note row)) sequences))))
