;; files: comlist record array peanosfc
(show (map (lambda (n) (natural->peano-coordinates n 2)) '(0 5 80 12345)))
(show (peano-coordinates->integer '(-4 17)))
