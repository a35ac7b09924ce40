;; A five-pass compiler and its stack machine: tree walks, continuations and a dispatch loop.
;; kind: program
;; sizes: small 1, long 1900
(define size 19)

;;; The source language: integers, variables, (if c t e), (let x e body),
;;; (fn x body), (call f a), and the binary operators below.

(define operators `((+ . ,+) (- . ,-) (* . ,*) (< . ,(lambda (a b) (if (< a b) 1 0)))))

(define (operator? name) (assq name operators))
(define (operate name a b) ((cdr (assq name operators)) a b))

(define (map-in-order f items)
  (if (null? items)
      '()
      (let ((head (f (car items))))
        (cons head (map-in-order f (cdr items))))))

(define (make-namer)
  (let ((count 0))
    (lambda (stem)
      (set! count (+ count 1))
      (string->symbol
       (string-append (symbol->string stem) "." (number->string count))))))

;;; Pass 1: give every variable a name of its own.

(define (rename-variables program new-name)
  (let walk ((e program) (names '()))
    (cond ((number? e) e)
          ((symbol? e) (cdr (assq e names)))
          ((eq? (car e) 'fn)
           (let ((x (new-name (cadr e))))
             `(fn ,x ,(walk (caddr e) (cons (cons (cadr e) x) names)))))
          ((eq? (car e) 'let)
           (let* ((x (new-name (cadr e)))
                  (value (walk (caddr e) names)))
             `(let ,x ,value ,(walk (cadddr e) (cons (cons (cadr e) x) names)))))
          (else (cons (car e) (map-in-order (lambda (e) (walk e names)) (cdr e)))))))

;;; Pass 2: propagate and fold constants.

(define (fold-constants e known)
  (define (fold e) (fold-constants e known))
  (cond ((number? e) e)
        ((symbol? e) (cond ((assq e known) => cdr) (else e)))
        (else
         (case (car e)
           ((fn) `(fn ,(cadr e) ,(fold (caddr e))))
           ((let) (let ((x (cadr e)) (value (fold (caddr e))) (body (cadddr e)))
                    (if (pair? value)
                        `(let ,x ,value ,(fold body))
                        (fold-constants body (cons (cons x value) known)))))
           ((if) (let ((test (fold (cadr e))))
                   (cond ((eqv? test 0) (fold (cadddr e)))
                         ((number? test) (fold (caddr e)))
                         (else `(if ,test ,@(map fold (cddr e)))))))
           (else (let ((a (fold (cadr e))) (b (fold (caddr e))))
                   (if (and (operator? (car e)) (number? a) (number? b))
                       (operate (car e) a b)
                       (list (car e) a b))))))))

;;; Pass 3: A-normal form, in which operands are variables or constants.

(define (a-normalise program new-name)
  (define (whole e) (step e (lambda (result) result)))
  (define (named e continue)
    (step e (lambda (result)
              (if (pair? result)
                  (let ((x (new-name 't)))
                    `(let ,x ,result ,(continue x)))
                  (continue result)))))
  (define (step e continue)
    (if (not (pair? e))
        (continue e)
        (case (car e)
          ((fn) (continue `(fn ,(cadr e) ,(whole (caddr e)))))
          ((let) (step (caddr e)
                       (lambda (value)
                         `(let ,(cadr e) ,value ,(step (cadddr e) continue)))))
          ((if) (named (cadr e)
                       (lambda (test)
                         (continue `(if ,test ,@(map-in-order whole (cddr e)))))))
          (else (named (cadr e)
                       (lambda (a)
                         (named (caddr e)
                                (lambda (b) (continue (list (car e) a b))))))))))
  (whole program))

;;; Pass 4: annotate each function with its free variables.

(define (adjoin x set) (if (memq x set) set (cons x set)))

(define (free-variables e bound found)
  (cond ((number? e) found)
        ((symbol? e) (if (memq e bound) found (adjoin e found)))
        ((eq? (car e) 'fn) (free-variables (caddr e) (cons (cadr e) bound) found))
        ((eq? (car e) 'let)
         (free-variables (cadddr e)
                         (cons (cadr e) bound)
                         (free-variables (caddr e) bound found)))
        (else (do ((parts (cdr e) (cdr parts))
                   (found found (free-variables (car parts) bound found)))
                  ((null? parts) found)))))

(define (convert-closures e)
  (cond ((not (pair? e)) e)
        ((eq? (car e) 'fn)
         `(closure ,(cadr e) ,(free-variables e '() '()) ,(convert-closures (caddr e))))
        (else (cons (car e) (map convert-closures (cdr e))))))

;;; Pass 5: code for a machine with an accumulator and a stack of variables.

(define (generate e stack next)
  (define (offset x) (- (length stack) (length (memq x stack))))
  (define (operand a) (if (number? a) (list a) (offset a)))
  (if (not (pair? e))
      `((load ,(operand e)) ,@next)
      (case (car e)
        ((let) (generate (caddr e) stack
                         `((push) ,@(generate (cadddr e)
                                              (cons (cadr e) stack)
                                              `((pop) ,@next)))))
        ((if) `((branch ,(operand (cadr e))
                        ,(generate (caddr e) stack next)
                        ,(generate (cadddr e) stack next))))
        ((closure) `((close ,(map offset (caddr e))
                            ,(generate (cadddr e) (cons (cadr e) (caddr e)) '((return))))
                     ,@next))
        (else `((,(car e) ,(operand (cadr e)) ,(operand (caddr e))) ,@next)))))

(define (compile-program program)
  (let* ((new-name (make-namer))
         (renamed (rename-variables program new-name))
         (folded (fold-constants renamed '()))
         (flattened (a-normalise folded new-name)))
    (generate (convert-closures flattened) '() '((halt)))))

;;; The machine. Calls (finish value instructions-run).

(define (execute code finish)
  (let run ((code code) (value 0) (stack '()) (calls '()) (count 1))
    (define (fetch operand)
      (if (pair? operand) (car operand) (list-ref stack operand)))
    (let ((instruction (car code)) (next (cdr code)) (count+1 (+ count 1)))
      (case (car instruction)
        ((push) (run next value (cons value stack) calls count+1))
        ((pop) (run next value (cdr stack) calls count+1))
        ((load) (run next (fetch (cadr instruction)) stack calls count+1))
        ((branch) (run (if (= 0 (fetch (cadr instruction)))
                           (cadddr instruction)
                           (caddr instruction))
                       value stack calls count+1))
        ((close) (run next
                      (cons (caddr instruction) (map fetch (cadr instruction)))
                      stack calls count+1))
        ((call) (let ((closure (fetch (cadr instruction))))
                  (run (car closure) value
                       (cons (fetch (caddr instruction)) (cdr closure))
                       (cons (cons next stack) calls)
                       count+1)))
        ((return) (run (caar calls) value (cdar calls) (cdr calls) count+1))
        ((halt) (finish value count))
        (else (run next
                   (operate (car instruction)
                            (fetch (cadr instruction))
                            (fetch (caddr instruction)))
                   stack calls count+1))))))

;;; Each round compiles and runs a sum of a series, with its own constants.

(define (source n)
  `(let scale (+ ,n (* 2 3))
     (let compose (fn f (fn g (fn x (call f (call g x)))))
       (let sum (fn self (fn f (fn n (if (< n 1)
                                         0
                                         (+ (call f n)
                                            (call (call (call self self) f) (- n 1)))))))
         (let square (fn x (* x x))
           (let shift (if (< scale 12) (fn x (+ x scale)) (fn x (- (* x 2) scale)))
             (call (call (call sum sum) (call (call compose square) shift))
                   4)))))))

(let loop ((round 1) (total 0) (instructions 0))
  (if (<= round size)
      (execute (compile-program (source (modulo round 17)))
               (lambda (value count)
                 (loop (+ round 1) (+ total value) (+ instructions count))))
      (begin
        (display "sum of results: ") (display total) (newline)
        (display "instructions run: ") (display instructions) (newline))))
