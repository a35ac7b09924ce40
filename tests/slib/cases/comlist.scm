;; files: comlist
(show (list (union '(1 2 3) '(3 4)) (intersection '(1 2 3) '(2 3 4)) (set-difference '(1 2 3) '(2))))
(show (list (reduce + (scrambled 50)) (position 75 (scrambled 9)) (butlast '(a b c d) 2)))
(show (remove-duplicates (map (lambda (n) (modulo n 7)) (scrambled 30))))
(show (list (some > '(1 5) '(2 3)) (every < '(1 5) '(2 6)) (list* 1 2 '(3)) (remove-if odd? (scrambled 9))))
