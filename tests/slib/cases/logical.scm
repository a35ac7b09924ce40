;; files: logical
(show (list (logand 12 -3) (logior 12 3) (logxor 255 (expt 2 70)) (lognot 5) (logcount 1023)))
(show (list (ash 1 100) (ash -1000 -3) (integer-length (expt 10 30)) (bit-field 54321 4 12)))
(show (list (integer->list 37 8) (reverse-bit-field 167 0 8) (rotate-bit-field 6 1 0 4)))
