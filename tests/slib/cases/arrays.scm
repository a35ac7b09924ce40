;; files: comlist record array subarray arraymap
(define grid (make-array '#(0) 3 4))
(array-index-map! grid (lambda (row column) (+ (* 10 row) column)))
(show (array->list grid))
(show (array->list (subarray grid '(1 2) '(1 3))))
(show (array->list (make-shared-array grid (lambda (i) (list i i)) 3)))
(show (array->list (array-map '#() + grid grid)))
