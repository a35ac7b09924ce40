;; R7RS 4.1
(check (a #(b) () "s" #\c 1) (list 'a '#(b) '() '"s" '#\c '1))
(check (quote a) ''a)
(check 12 ((if #f + *) 3 4))
(check (1 2) ((lambda all all) 1 2))
(check (1 ()) ((lambda (a . rest) (list a rest)) 1))
(check (1 2 (3 4)) ((lambda (a b . rest) (list a b rest)) 1 2 3 4))
(check 4 ((λ (x) (* x x)) 2))
(check (yes yes no) (list (if 0 'yes 'no) (if '() 'yes 'no) (if #f 'yes 'no)))
(check 0 (let ((n 0)) (if #f (set! n 1)) n))

(define total 1)
(set! total (+ total 1))
(check 2 total)
(define (counter) (let ((n 0)) (lambda () (set! n (+ n 1)) n)))
(check (2 1) (let ((a (counter)) (b (counter))) (a) (list (a) (b))))

;; No word is reserved.
(check (1 2 3) (let ((if list)) (if 1 2 3)))
(check -1 (let ((quote -)) '1))
(check (1 2) ((lambda lambda lambda) 1 2))
(check (1 2) ((lambda (begin) (begin 1 2)) list))
(check 3 (let ((define +)) (define 1 2)))
(check skipped (if #t 'skipped bound-nowhere))
