;; files: comlist srfi-1
(show (list (iota 5 1 2) (take '(a b c d) 2) (drop-right '(a b c d) 1) (zip '(1 2) '(a b))))
(show (list (fold cons* '() '(a b) '(1 2)) (fold-right cons '() '(1 2)) (filter even? (scrambled 12))))
(show (call-with-values (lambda () (partition odd? (scrambled 12))) list))
(show (list (delete-duplicates '(a b a c) eq?) (lset-xor eq? '(a b c) '(b d))))
