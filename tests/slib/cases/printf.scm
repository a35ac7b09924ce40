;; files: strcase genwrite printf
(printf "%d|%5d|%-5d|%05d|%x|%o|%c|%%\n" 1 22 333 44 255 8 #\z)
(printf "%s|%10s|%-10s|%.3s|%a\n" "one" "two" "three" "fourth" '(1 "x"))
(printf "%f|%.2f|%10.3e|%g|%g\n" 3.14159 2.675 12345.678 0.0001234 1e21)
(show (sprintf #f "%+d %#x" 7 48879))
