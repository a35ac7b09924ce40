;;; For the textbook machines and call by need, which have no rest parameters and no exceptions.

(define error %error)
(define member %member)
(define assoc %assoc)
(define (map f xs) (if (null? xs) '() (cons (f (car xs)) (map f (cdr xs)))))
(define (for-each f xs) (when (pair? xs) (f (car xs)) (for-each f (cdr xs))))
(define (random limit) (%random limit %random-state))
