;; read from a string port: symbols, numbers, strings and nested lists.
;; sizes: small 1, long 1500
(define size 1)

(define sample
  "(define (area shape) ; by its kind
     (case (shape-kind shape)
       ((circle) (* 3.14159 (radius shape) (radius shape)))
       ((box) (let ((w (width shape)) (h 42)) (* w h)))
       (else (fail \"no such shape\" 'area #\\a #t '#(1 -20 300) '(x . y)))))\n")

(define text (apply string-append (vector->list (make-vector 20 sample))))

(define (work n)
  (let ((port (open-input-string text)))
    (let next ((total n))
      (let ((datum (read port)))
        (if (eof-object? datum) total (next (+ total (length datum))))))))

(define (repeat round total)
  (if (> round size)
      total
      (repeat (+ round 1) (modulo (+ total (work round)) 1000003))))

(display (repeat 1 0))
(newline)
