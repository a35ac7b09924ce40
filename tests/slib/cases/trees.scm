;; files: tree alist
(show (subst 'new 'old '(old (a old) . old)))
(show (((lambda (put) (lambda (table) (put (put table "b" 2) "A" 9))) (alist-associator string-ci=?)) (list (cons "a" 1))))
