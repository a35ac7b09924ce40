;; files: logical math-integer root minimize
(show (millionths (newton:find-root (lambda (x) (- (* x x) 2)) (lambda (x) (* 2 x)) 1.0 1e-10)))
(show (millionths (secant:find-root (lambda (x) (- (cos x) x)) 0.0 1.0 1e-10)))
(show (millionths (cdr (golden-section-search (lambda (x) (+ (* x x x) (* -2 x) -5)) 0 1 1e-6))))
(show (integer-sqrt (expt 10 41)))
