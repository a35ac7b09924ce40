;;; The usual bitwise procedures, under the names of SRFI 151, and then those of SRFI 60, R6RS and Common Lisp.
;;; An integer is its two's complement, with as many bits as it needs.

(define bitwise-and %and)
(define bitwise-ior %ior)
(define bitwise-xor %xor)
(define arithmetic-shift %shift)
(define (bitwise-not n) (%xor n -1))
(define (bitwise-nand a b) (%xor (%and a b) -1))
(define (bitwise-nor a b) (%xor (%ior a b) -1))
(define (bitwise-if mask a b) (%xor b (%and mask (%xor a b))))

;; Of a negative number, these two look at the bits that differ from its sign.
(define (bit-count n)
  (do ((n (if (< n 0) (%xor n -1) n) (%and n (- n 1)))
       (count 0 (+ count 1)))
      ((= n 0) count)))

(define (integer-length n)
  (do ((n (if (< n 0) (%xor n -1) n) (%shift n -1))
       (count 0 (+ count 1)))
      ((= n 0) count)))

(define (bit-set? index n) (odd? (%shift n (- index))))
(define (any-bit-set? mask n) (not (= (%and mask n) 0)))
(define (every-bit-set? mask n) (= (%and mask n) mask))
(define (first-set-bit n) (- (integer-length (%and n (- n))) 1))
(define (bit-field n start end) (%and (%shift n (- start)) (- (%shift 1 (- end start)) 1)))

(define (copy-bit index n set?)
  (if set? (%ior n (%shift 1 index)) (%and n (%xor (%shift 1 index) -1))))

(define logand %and)
(define logior %ior)
(define logxor %xor)
(define lognot bitwise-not)
(define ash %shift)
(define logcount bit-count)
(define logbit? bit-set?)
(define logtest any-bit-set?)
(define bitwise-or %ior)
(define bitwise-arithmetic-shift %shift)
(define bitwise-arithmetic-shift-left %shift)
(define (bitwise-arithmetic-shift-right n places) (%shift n (- places)))
