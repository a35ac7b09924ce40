;; files: logical phil-spc sierpinski
(show (map (lambda (n) (integer->hilbert-coordinates n 2)) '(0 1 2 3 17 1000 123456789012345)))
(show (hilbert-coordinates->integer '(12 345 6789)))
(show (map (MAKE-SIERPINSKI-INDEXER 100) '(0 10 50 99) '(0 80 50 3)))
