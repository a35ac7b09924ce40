;; files: alist prec simetrix
(show (list (SI:conversion-factor "km/s" "m/s") (SI:conversion-factor "N" "m/s") (SI:conversion-factor "KiB" "bit")))
