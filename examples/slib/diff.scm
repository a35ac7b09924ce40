;; SLIB's longest common subsequence, over arrays.
(load "lib/host.scm")
(load "/usr/share/slib/comlist.scm")
(load "/usr/share/slib/record.scm")
(load "/usr/share/slib/array.scm")
(load "/usr/share/slib/differ.scm")

(define old (list->vector (scrambled 36)))
(define new (list->vector (append (list-tail (scrambled 40) 12) (scrambled 6))))
(show (diff:edit-length old new))
(show (array-dimensions (diff:edits old new)))
