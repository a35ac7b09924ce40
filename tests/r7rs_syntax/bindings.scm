;; R7RS 4.2.2 to 4.2.4
(check (2 1) (let ((a 1) (b 2)) (let ((a b) (b a)) (list a b))))
(check (2 2) (let ((a 1) (b 2)) (let* ((a b) (b a)) (list a b))))
(check 3 (let* ((a 1) (a (+ a 1)) (a (+ a 1))) a))
(check 1 (let ((a 1)) (let* () (define a 2) a) (let () (define a 3) a) a))
(check #t (letrec ((ping (lambda (n) (or (= n 0) (pong (- n 1))))) (pong (lambda (n) (ping n)))) (ping 9)))
(check (1 2) (letrec* ((a 1) (b (+ a 1))) (list a b)))
(check (1 2) (letrec ((get (lambda () a)) (a 1)) (define a 2) (list (get) a)))

(check (1 2 (3) (4 5))
       (let-values (((a b . c) (values 1 2 3)) (d (values 4 5)) (() (values))) (list a b c d)))
(check (2 1) (let ((a 1)) (let-values (((a) (values 2)) ((b) (values a))) (list a b))))
(check (2 2) (let ((a 1)) (let*-values (((a) (values 2)) ((b) (values a))) (list a b))))
(check 1 (let-values () (let*-values () 1)))

(check (2 1) (let ((log '())) (begin (set! log (cons 1 log)) (set! log (cons 2 log))) log))

(check (2 1 0) (do ((i 0 (+ i 1)) (seen '() (cons i seen))) ((= i 3) 'ignored seen)))
(check #(0 1 4) (do ((v (make-vector 3)) (i 0 (+ i 1))) ((= i 3) v) (vector-set! v i (* i i))))
(check (2 1 0)
       (do ((i 0 (+ i 1)) (thunks '() (cons (lambda () i) thunks)))
           ((= i 3) (map (lambda (thunk) (thunk)) thunks))))
(check 7 (let ((do-loop 7)) (do ((i 0 (+ i 1))) ((= i 2) do-loop))))

(check 120 (let go ((n 5) (product 1)) (if (= n 0) product (go (- n 1) (* n product)))))
;; The initial values do not see the loop's name.
(check -1 (let - ((n (- 1))) n))
(check 4 (let ((go 4)) (let go ((n go)) n)))
(check 4 (let ((go 4)) (let go ((get (lambda () go))) (get))))
