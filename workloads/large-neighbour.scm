;; Small closures that outlive a large neighbour: a linked closure keeps it alive.
;; kind: stress
;; sizes: small 1, long 1100
(define size 11)

;; The closure needs three numbers. The table beside them is dead once it is made.
(define (summarise key)
  (let ((table (make-vector 1000 key)))
    (do ((i 0 (+ i 125)))
        ((= i 1000))
      (vector-set! table i (modulo (* (+ key i) 7919) 1009)))
    (let* ((low (vector-ref table 0))
           (middle (vector-ref table 500))
           (high (vector-ref table 875))
           (spread (abs (- high low))))
      (lambda (x) (+ (* x spread) middle key)))))

(define (summaries from count)
  (let collect ((key from) (done '()))
    (if (= key (+ from count))
        done
        (collect (+ key 1) (cons (summarise key) done)))))

(define (consult summaries x)
  (if (null? summaries)
      x
      (consult (cdr summaries) (modulo ((car summaries) x) 65521))))

(define (survey seed)
  (let ((kept (summaries seed 120)))
    (+ (consult kept 1) (consult kept 2) (consult kept 3))))

(let loop ((round 1) (checksum 0))
  (if (<= round size)
      (loop (+ round 1) (modulo (+ (* checksum 31) (survey round)) 1000003))
      (begin (display "checksum: ") (display checksum) (newline))))
