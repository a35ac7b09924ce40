;; Prints the value of a call-by-need program, by rewriting it with delay and force.
;; Usage: guile call-by-need.scm FILE

(define strict-primitives
  '(null? pair? eq? not + - * quotient remainder modulo = < > <= >= zero? min max))

(define (suspend e) `(delay ,(rewrite e)))

(define (suspend-bindings bindings)
  (map (lambda (binding) (list (car binding) (suspend (cadr binding)))) bindings))

(define (rewrite e)
  (cond ((symbol? e) `(force ,e))
        ((not (pair? e)) e)
        ((memq (car e) strict-primitives) (cons (car e) (map rewrite (cdr e))))
        (else
         (case (car e)
           ((quote) (if (pair? (cadr e)) (rewrite `(cons ',(caadr e) ',(cdadr e))) e))
           ((if and or) (cons (car e) (map rewrite (cdr e))))
           ((cond) (cons 'cond (map rewrite-clause (cdr e))))
           ((lambda) `(lambda ,(cadr e) ,@(map rewrite (cddr e))))
           ((let let* letrec)
            (if (symbol? (cadr e))
                (rewrite `((letrec ((,(cadr e) (lambda ,(map car (caddr e)) ,@(cdddr e)))) ,(cadr e))
                           ,@(map cadr (caddr e))))
                `(,(car e) ,(suspend-bindings (cadr e)) ,@(map rewrite (cddr e)))))
           ((define) (if (pair? (cadr e))
                         (rewrite `(define ,(caadr e) (lambda ,(cdadr e) ,@(cddr e))))
                         `(define ,(cadr e) ,(suspend (caddr e)))))
           ((cons) (cons 'cons (map suspend (cdr e))))
           ((list) (rewrite (if (null? (cdr e)) ''() `(cons ,(cadr e) (list ,@(cddr e))))))
           ((car cdr) `(force (,(car e) ,(rewrite (cadr e)))))
           ((cadr) (rewrite `(car (cdr ,(cadr e)))))
           ((cddr) (rewrite `(cdr (cdr ,(cadr e)))))
           ((list-ref) `(lazy-list-ref ,@(map rewrite (cdr e))))
           (else (cons (rewrite (car e)) (map suspend (cdr e))))))))

(define (rewrite-clause clause)
  (list (if (eq? (car clause) 'else) 'else (rewrite (car clause)))
        (rewrite (cadr clause))))

(define (lazy-list-ref items index)
  (if (zero? index) (force (car items)) (lazy-list-ref (force (cdr items)) (- index 1))))

(define (force-deeply value)
  (if (pair? value)
      (cons (force-deeply (force (car value))) (force-deeply (force (cdr value))))
      value))

(define (read-all port)
  (let ((form (read port)))
    (if (eof-object? form) '() (cons form (read-all port)))))

(define program (call-with-input-file (cadr (command-line)) read-all))

(write (force-deeply (primitive-eval `(let () ,@(map rewrite program)))))
(newline)
