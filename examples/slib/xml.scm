;; SLIB's XML parser, which is written as folds over closures.
(load "lib/host.scm")
(load "/usr/share/slib/sc2.scm")
(load "/usr/share/slib/strsrch.scm")
(load "/usr/share/slib/srfi-11.scm")
(load "/usr/share/slib/comlist.scm")
(load "/usr/share/slib/srfi-1.scm")
(load "/usr/share/slib/xml-parse.scm")

(define (item n) (string-append "<item n='" (number->string n) "'>one &amp; <b>two</b></item>"))
(define text (string-append "<all>" (apply string-append (map item (scrambled 120))) "</all>"))
(show (length (cadr (call-with-input-string text (lambda (port) (ssax:xml->sxml port '()))))))
