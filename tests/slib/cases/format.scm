;; files: strcase genwrite pp format
(show (format #f "~a and ~s, ~10a|~10@a|" "plain" "quoted" 'left 'right))
(show (format #f "~d ~b ~o ~x ~:d ~8,'0d" 255 255 255 255 1234567 42))
(show (format #f "~r; ~:r; ~@r" 1234 21 1987))
(show (format #f "~{~a~^, ~} ~[zero~;one~;two~] cat~:p" '(1 2 3) 2))
(show (format #f "~,2f ~8,3e ~$ ~(LOUD~) ~:(two words~)" 3.14159 12345.678 2.5))
