;; SLIB's weight-balanced trees: building, splitting and folding.
(load "lib/host.scm")
(load "/usr/share/slib/wttree.scm")

(define (squares count) (alist->wt-tree number-wt-type (map (lambda (n) (cons n (* n n))) (scrambled count))))
(define tree (wt-tree/union (squares 250) (squares 100)))
(show (wt-tree/fold (lambda (key value sum) (+ value sum)) 0 (wt-tree/difference tree (wt-tree/split> tree 128))))
