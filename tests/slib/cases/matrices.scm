;; files: comlist record array determ
(define m '((2 -1 0) (-1 2 -1) (0 -1 2)))
(show (determinant m))
(show (matrix:inverse m))
(show (matrix:product m (transpose '((1 2 3) (4 5 6)))))
