;; Whole-program control-flow analysis (0CFA): a constraint graph whose edges are closures.
;; sizes: small 12
(define size 19500)

;;; A node is a growing set of functions, and the listeners to tell of each.

(define facts 0)

(define (make-node) (cons '() '()))

(define (add! node function)
  (if (not (memq function (car node)))
      (begin (set! facts (+ facts 1))
             (set-car! node (cons function (car node)))
             (for-each (lambda (listener) (listener function)) (cdr node)))))

(define (listen! node listener)
  (set-cdr! node (cons listener (cdr node)))
  (for-each listener (car node)))

(define (flow! from to)
  (listen! from (lambda (function) (add! to function))))

;;; The terms are given as their analyses: each takes the nodes of the variables
;;; in scope, states its constraints and returns the node of its value. The body
;;; of a function is analysed only once a call reaches it.

(define reached 0)
(define call-edges 0)

(define (variable index)
  (lambda (scope) (list-ref scope index)))

(define (literal)
  (lambda (scope) (make-node)))

(define (abstraction body)
  (lambda (scope)
    (let ((node (make-node)) (parameter (make-node)) (result #f))
      (add! node
            (lambda (argument target)
              (if (not result)
                  (begin (set! reached (+ reached 1))
                         (set! result (make-node))
                         (flow! (body (cons parameter scope)) result)))
              (flow! argument parameter)
              (flow! result target)))
      node)))

(define (application operator operand)
  (lambda (scope)
    (let* ((callee (operator scope)) (argument (operand scope)) (node (make-node)))
      (listen! callee
               (lambda (function)
                 (set! call-edges (+ call-edges 1))
                 (function argument node)))
      node)))

(define (conditional yes no)
  (lambda (scope)
    (let ((node (make-node)))
      (flow! (yes scope) node)
      (flow! (no scope) node)
      node)))

;;; The program: modules of four definitions and an entry point. Every second
;;; module imports a function from the one before it.

(define seed 31415)

(define (random-below n)
  (set! seed (modulo (* seed 16807) 2147483647))
  (modulo (quotient seed 64) n))

(define (random-term depth variables)
  (define (two-parts make)
    (let* ((first (random-term (- depth 1) variables))
           (second (random-term (- depth 1) variables)))
      (make first second)))
  (case (if (= depth 0) (random-below 3) (+ 2 (random-below 7)))
    ((0) (literal))
    ((1 2) (variable (random-below variables)))
    ((3 4) (abstraction (random-term (- depth 1) (+ variables 1))))
    ((5) (two-parts conditional))
    (else (two-parts application))))

;; The definitions of a module, each of which sees the import and those before it.
(define (random-module)
  (do ((variables 2 (+ variables 1))
       (definitions '() (cons (abstraction (random-term 3 variables)) definitions)))
      ((= variables 6) (reverse (cons (application (variable 0) (variable 1)) definitions)))))

(define program
  (do ((i 0 (+ i 1)) (modules '() (cons (random-module) modules))) ((= i size) modules)))

;; Returns the nodes of the module's variables, newest first.
(define (analyse-module definitions import)
  (do ((rest definitions (cdr rest))
       (scope (list import) (cons ((car rest) scope) scope)))
      ((null? rest) scope)))

(define scopes
  (do ((rest program (cdr rest))
       (imports? #f (not imports?))
       (done '() (cons (analyse-module (car rest) (if imports? (list-ref (car done) 4) (make-node))) done)))
      ((null? rest) done)))

(display (list 'modules (length scopes) 'reached reached 'call-edges call-edges 'facts facts))
(newline)
