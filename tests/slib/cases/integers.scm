;; files: logical math-integer
(show (list (integer-expt 7 30) (integer-log 10 (expt 7 30)) (integer-sqrt 99980001) (round-quotient 7 2)))
