;; files: comlist record array logical byte bytenumb
(show (bytes->list (integer->bytes -123456789 -4)))
(show (bytes->list (ieee-double->bytes 3.14159)))
(show (bytes->ieee-float (bytes 64 73 0 0)))
