;; Conversions between strings, bytevectors, symbols, numbers and lists.
;; sizes: small 1, long 110000
(define size 1)

(define short "environment")
(define long (apply string-append (vector->list (make-vector 30 "closure, "))))

(define (round-trip text) (string-length (utf8->string (string->utf8 text))))

(define (work n)
  (let ((digits (number->string n)))
    (+ (round-trip short)
       (round-trip long)
       (round-trip (string-append short digits))
       (string->number digits)
       (string-length (symbol->string (string->symbol (substring long 0 7))))
       (string-length (list->string (reverse (string->list short)))))))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
