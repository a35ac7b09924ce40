;; SLIB's merge sort, on lists and with a key.
(load "lib/host.scm")
(load "/usr/share/slib/comlist.scm")
(load "/usr/share/slib/record.scm")
(load "/usr/share/slib/array.scm")
(load "/usr/share/slib/sort.scm")

(define numbers (scrambled 1500))
(show (repeat 2 (lambda () (list-ref (sort numbers <) 700))))
(show (car (sort (map number->string numbers) > string-length)))
