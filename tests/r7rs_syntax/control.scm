;; R7RS 4.2.5 to 4.2.7 and 4.2.9: promises, parameters, guard and case-lambda.
(check (1 1 1) (let* ((n 0) (p (delay (begin (set! n (+ n 1)) n))) (a (force p)) (b (force p))) (list a b n)))
(check (#t #f 3) (list (promise? (delay 1)) (promise? 1) (force (make-promise 3))))
(check #t (promise? (force (delay (delay 1)))))
(define (countdown n) (if (= n 0) (delay 'done) (delay-force (countdown (- n 1)))))
(check done (force (countdown 2000)))
(check inner
       (letrec ((first? #t) (p (delay (if first? (begin (set! first? #f) (force p) 'outer) 'inner))))
         (force p)))

(define width (make-parameter 1 (lambda (n) (* n 10))))
(define colour (make-parameter 'red))
(check (20 10) (parameterize ((width 2) (colour (width))) (list (width) (colour))))
(check (10 red) (list (width) (colour)))
(check 1 (parameterize () (define a 1) a))
(check red (begin (call/cc (lambda (k) (parameterize ((colour 'blue)) (k 0)))) (colour)))
(check blue (let ((list vector) (lambda 0)) (parameterize ((colour 'blue)) (colour))))

(check (caught 1) (guard (e ((symbol? e) e) ((number? e) (list 'caught e))) (raise 1)))
(check 2 (guard (e ((assq 'a e) => cdr)) (raise '((a . 2)))))
(check (b . 3) (guard (e ((assq 'a e) => cdr) ((assq 'b e))) (raise '((b . 3)))))
(check (outer 1) (guard (e (else (list 'outer e))) (guard (e ((string? e) 'inner)) (raise 1))))
(check ("bad" (1 2)) (guard (e (#t (list (error-object-message e) (error-object-irritants e)))) (error "bad" 1 2)))
(check caught (guard (e (#t 'caught)) (vector-ref (vector) 0)))
(check (1 2) (call-with-values (lambda () (guard (e (#f 0)) (define a 1) (values a 2))) list))
(check red (guard (e (#t (colour))) (parameterize ((colour 'blue)) (raise 0))))
(check 11 (with-exception-handler (lambda (e) 10) (lambda () (guard (e (#f 0)) (+ 1 (raise-continuable 0))))))
(check 5 (let ((reraise 5)) (guard (e (#t reraise)) (raise 0))))

(define arity
  (case-lambda (() 'none) ((a) (list a)) ((a b) (arity (+ a b))) ((a . rest) rest) (all 'unreached)))
(check (none (1) (3) (2 3)) (list (arity) (arity 1) (arity 1 2) (arity 1 2 3)))
(check (1 2) (let* ((a 1) (b 2) (f (case-lambda (() a) ((a) b)))) (list (f) (f 0))))
(check refused (guard (e (#t 'refused)) ((case-lambda ((a) a)) 1 2)))
