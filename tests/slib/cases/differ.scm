;; files: comlist record array differ
(define a (list->vector (scrambled 30)))
(define b (list->vector (append '(5 6) (list-tail (scrambled 34) 9) '(7))))
(show (diff:edit-length a b))
(show (array->list (diff:edits a b)))
(show (diff:longest-common-subsequence "the quick brown fox" "a quiet brown box"))
