;; Nested closures over the same 60 variables: each flat closure has its own copy of them.
;; sizes: 25 50 100 200 400
(define size 25)

(define (make-family seed)
  (let ((x0 (+ seed 0)) (x1 (+ seed 1)) (x2 (+ seed 2)) (x3 (+ seed 3)) (x4 (+ seed 4))
        (x5 (+ seed 5)) (x6 (+ seed 6)) (x7 (+ seed 7)) (x8 (+ seed 8)) (x9 (+ seed 9))
        (x10 (+ seed 10)) (x11 (+ seed 11)) (x12 (+ seed 12)) (x13 (+ seed 13))
        (x14 (+ seed 14)) (x15 (+ seed 15)) (x16 (+ seed 16)) (x17 (+ seed 17))
        (x18 (+ seed 18)) (x19 (+ seed 19)) (x20 (+ seed 20)) (x21 (+ seed 21))
        (x22 (+ seed 22)) (x23 (+ seed 23)) (x24 (+ seed 24)) (x25 (+ seed 25))
        (x26 (+ seed 26)) (x27 (+ seed 27)) (x28 (+ seed 28)) (x29 (+ seed 29))
        (x30 (+ seed 30)) (x31 (+ seed 31)) (x32 (+ seed 32)) (x33 (+ seed 33))
        (x34 (+ seed 34)) (x35 (+ seed 35)) (x36 (+ seed 36)) (x37 (+ seed 37))
        (x38 (+ seed 38)) (x39 (+ seed 39)) (x40 (+ seed 40)) (x41 (+ seed 41))
        (x42 (+ seed 42)) (x43 (+ seed 43)) (x44 (+ seed 44)) (x45 (+ seed 45))
        (x46 (+ seed 46)) (x47 (+ seed 47)) (x48 (+ seed 48)) (x49 (+ seed 49))
        (x50 (+ seed 50)) (x51 (+ seed 51)) (x52 (+ seed 52)) (x53 (+ seed 53))
        (x54 (+ seed 54)) (x55 (+ seed 55)) (x56 (+ seed 56)) (x57 (+ seed 57))
        (x58 (+ seed 58)) (x59 (+ seed 59)))
    (lambda (a)
      (lambda (b)
        (lambda (c)
          (+ a b c x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 x10 x11 x12 x13 x14 x15 x16 x17 x18 x19
             x20 x21 x22 x23 x24 x25 x26 x27 x28 x29 x30 x31 x32 x33 x34 x35 x36 x37 x38
             x39 x40 x41 x42 x43 x44 x45 x46 x47 x48 x49 x50 x51 x52 x53 x54 x55 x56 x57
             x58 x59))))))

;; Each entry keeps a closure and the closure nested in it.
(define entries
  (let ((family (make-family size)))
    (let collect ((key 0) (done '()))
      (if (= key size)
          done
          (let ((outer (family key)))
            (collect (+ key 1) (cons (cons outer (outer 1)) done)))))))

(let add ((rest entries) (sum 0))
  (if (null? rest)
      (begin (display sum) (newline))
      (add (cdr rest) (+ sum (((caar rest) 2) 3) ((cdar rest) 4)))))
