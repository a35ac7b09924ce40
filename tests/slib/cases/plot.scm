;; files: comlist record array arraymap strcase genwrite printf charplot
(define charplot:dimensions '(14 50))
(plot (map (lambda (n) (list n (* n n))) '(0 1 2 3 4 5 6 7 8)) "n" "square")
