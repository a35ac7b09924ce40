;; files: wttree
(define tree (alist->wt-tree number-wt-type (map (lambda (n) (cons n (* n n))) (scrambled 60))))
(define (keys tree) (wt-tree/fold (lambda (key value keys) (cons key keys)) '() tree))
(show (list (wt-tree/size tree) (wt-tree/min tree) (wt-tree/index tree 30) (wt-tree/lookup tree 75 #f)))
(show (keys (wt-tree/split< tree 90)))
(show (keys (wt-tree/difference tree (wt-tree/split> (wt-tree/delete-min tree) 40))))
