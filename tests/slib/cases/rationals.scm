;; files: ratize
(show (list (find-ratio 3/97 1/1000) (find-ratio-between 2/7 3/5) (rationalize 22/7 1/100)))
