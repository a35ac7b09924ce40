;; R7RS 2 and 7.1.1: identifiers, comments, labels and the written forms of data.
(check ("+" "-" "..." "->x" "+.a" "a.b" "<=?" "!$%&*/:<=>?^_~" "1+" "größe")
       (map symbol->string '(+ - ... ->x +.a a.b <=? !$%&*/:<=>?^_~ 1+ größe)))
(check ("two words" "" "A|" "\t") (map symbol->string '(|two words| || |\x41;\|| |\t|)))
(check #t (eq? 'abc '|abc|))
(check #f (eq? 'abc 'ABC))
#!fold-case
(check "abc" (SYMBOL->STRING 'ABC))
(check (65 32) (map char->integer '(#\A #\SPACE)))
#!no-fold-case
(check "ABC" (symbol->string 'ABC))

(check 3 (+ 1 #| outer #| inner |# ) still outer |# 2))
(check 3 (+ 1 #;(a (b)) 2))
(check 3 (+ 1 #; #; 10 20 2))
(check 3 (+ 1 2 #;'last))
(check 3 (cdr '(1 . #;2 3 #;4)))
(check 3 (+ 1 ; to the end of the line )
            2))

(check (#t #f) (list #true #false))
(check (7 8 127 27 10 0 13 32 9)
       (map char->integer
            '(#\alarm #\backspace #\delete #\escape #\newline #\null #\return #\space #\tab)))
(check (120 65 955 955 40 41 59 34 39 35) (map char->integer '(#\x #\x41 #\x3bb #\λ #\( #\) #\; #\" #\' #\#)))
(check (7 8 9 10 13 34 92 124 955) (map char->integer (string->list "\a\b\t\n\r\"\\\|\x3bb;")))
(check 7 (string-length "one\
                          line"))
(check 3 (string-length "a
b"))

(check (5 15 10 255 -255 16 16) (list #b101 #o17 #d10 #xFf #x-ff #e#x10 #x#e10))
(check (3/2 1000 1/1000 2 1/3) (list #e1.5 #e1e3 #e1e-3 4/2 +2/6))
(check (0.5 0.5 1.0 100.0 -0.25 3.0) (list #i1/2 .5 1. 1e2 -.25 #i3))
(check (#t #t #t) (list (> +inf.0 1e308) (< -inf.0 -1e308) (nan? +nan.0)))
(check #t (= 18446744073709551616 (expt 2 64)))

(check 3 (length '(1 . (2 . (3 . ())))))
(check 3 (+ . (1 2)))
(check (quote quasiquote unquote unquote-splicing) (map car '('a `a ,a ,@a)))
(check (2 255) (list (vector-length #(a (b))) (bytevector-u8-ref #u8(0 #xff) 1)))
(check 3 (let ([a 1] [b 2]) (+ a b)))
