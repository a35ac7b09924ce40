;;; R7RS 6.1 and 6.3

(is (list (eq? 'a 'a) (eq? '() '()) (eq? car car) (eq? (list 1) (list 1))) (#t #t #t #f))
(is (map eqv? '(2 2 0.0 1/2 1e300 #\a) '(2 2.0 -0.0 2/4 1e300 #\a)) (#t #f #f #t #t #t))
(is (eqv? (expt 7 40) (* (expt 7 20) (expt 7 20))) #t)
(is (eqv? (- (+ (expt 2 70) 5) (expt 2 70)) 5) #t)
(is (eqv? (string #\a) (string #\a)) #f)
(is (let ((make (lambda (n) (lambda () n)))) (eqv? (make 1) (make 2))) #f)
(is (equal? (list 1 (vector "x" (bytevector 2)) 3.5) '(1 #("x" #u8(2)) 3.5)) #t)
(is (map equal? '((1 2) #(1) "ab" #u8(1) 1 #()) '((1 . 2) #(1 1) "aB" #(1) 1.0 ())) (#f #f #f #f #f #f))
(is (map not '(#f #t 0 ())) (#t #f #f #f))
(is (map boolean? '(#f #true 0 ())) (#t #t #f #f))
(is (list (boolean=? #f #f #f) (boolean=? #t #t #f)) (#t #f))
