;; files: modular
(show (extended-euclid 240 46))
(show (list (modular:invert 1000003 12345) (modular:* 1000003 999999 888888)))
(show (modular:expt (- (expt 2 89) 1) 3 (expt 10 20)))
