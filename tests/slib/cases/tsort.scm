;; files: alist hash hashtab tsort
(define (primes> start count) '(31))
(show (tsort '((bake mix heat) (mix buy) (heat buy) (eat bake lay) (lay)) eq?))
(show (topological-sort '(("a" "c") ("b" "a") ("c" "d")) equal?))
