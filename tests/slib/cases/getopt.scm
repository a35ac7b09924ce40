;; files: getopt
(define *argv* '("prog" "-a" "-bvalue" "-c" "other" "file"))
(let next ()
  (let ((option (getopt "ab:c:")))
    (show (list option *optarg* *optind*))
    (if option (next))))
