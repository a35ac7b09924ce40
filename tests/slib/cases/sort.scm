;; files: comlist record array sort
(show (sort (scrambled 40) <))
(show (sort! (list->vector (scrambled 20)) >))
(show (sort '("pear" "fig" "apple" "kiwi") < string-length))
(show (merge '(1 4 9) '(2 3 10) <))
(show (list (sorted? '(1 2 2) <) (sorted? '#(2 1) <)))
