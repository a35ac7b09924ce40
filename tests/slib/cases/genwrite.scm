;; files: genwrite pp
(define code
  '(define (walk tree visit)
     (cond ((null? tree) 'nothing-to-see-here)
           ((pair? tree) (let ((left (walk (car tree) visit)) (right (walk (cdr tree) visit))) (cons left right)))
           (else (visit tree "a \"leaf\"" #\x #(1 2.5 3/4))))))
(pretty-print code)
(generic-write code #f 40 (lambda (text) (display text) #t))
