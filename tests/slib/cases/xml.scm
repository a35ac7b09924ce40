;; files: sc2 strsrch srfi-11 comlist srfi-1 xml-parse
(show (call-with-input-string "<?xml version='1.0'?><a x='1&amp;2'>text<b/><c y=\"z\">&#65;</c></a>"
        (lambda (port) (ssax:xml->sxml port '()))))
