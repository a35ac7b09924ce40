;; files: strcase strsrch chap comlist logical alist soundex
(show (list (substring? "rat" "pirate") (string-index "pirate" #\a) (string-reverse-index "banana" #\a)))
(show (string-subst "the cat sat on the mat" "at" "og" "the" "a"))
(show (list (string-capitalize "hello wide WORLD") (symbol-append 'a 'b) (StudlyCapsExpand "aXmlParser")))
(show (list (chap:string<? "a.9" "a.10") (chap:next-string "4.z") (map SOUNDEX '("Lisp" "Scheme" "closure"))))
