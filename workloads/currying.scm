;; A curried function of 48 arguments: each closure holds all the arguments before it.
;; kind: stress
;; sizes: small 1, long 13000
(define size 130)

(define curried
  (lambda (a0) (lambda (a1) (lambda (a2) (lambda (a3) (lambda (a4) (lambda (a5)
  (lambda (a6) (lambda (a7) (lambda (a8) (lambda (a9) (lambda (a10) (lambda (a11)
  (lambda (a12) (lambda (a13) (lambda (a14) (lambda (a15) (lambda (a16) (lambda (a17)
  (lambda (a18) (lambda (a19) (lambda (a20) (lambda (a21) (lambda (a22) (lambda (a23)
  (lambda (a24) (lambda (a25) (lambda (a26) (lambda (a27) (lambda (a28) (lambda (a29)
  (lambda (a30) (lambda (a31) (lambda (a32) (lambda (a33) (lambda (a34) (lambda (a35)
  (lambda (a36) (lambda (a37) (lambda (a38) (lambda (a39) (lambda (a40) (lambda (a41)
  (lambda (a42) (lambda (a43) (lambda (a44) (lambda (a45) (lambda (a46) (lambda (a47)
    (+ (- a0 a47) (* a1 a46) (- a2 a45) (* a3 a44) (- a4 a43) (* a5 a42) (- a6 a41)
       (* a7 a40) (- a8 a39) (* a9 a38) (- a10 a37) (* a11 a36) (- a12 a35) (* a13 a34)
       (- a14 a33) (* a15 a32) (- a16 a31) (* a17 a30) (- a18 a29) (* a19 a28)
       (- a20 a27) (* a21 a26) (- a22 a25) (* a23 a24))
  )))))))))))))))))))))))))))))))))))))))))))))))))

(define (apply-to f argument count)
  (if (= count 0)
      f
      (apply-to (f argument) (modulo (+ (* argument 7) 3) 1009) (- count 1))))

;; One partial application is finished in four ways.
(define (finish-each seed)
  (let ((partial (apply-to curried seed 24)))
    (do ((i 0 (+ i 1))
         (total 0 (+ total (apply-to partial (+ seed i) 24))))
        ((= i 4) total))))

(let loop ((round 1) (checksum 0))
  (if (<= round size)
      (loop (+ round 1) (modulo (+ (* checksum 31) (finish-each round)) 1000003))
      (begin (display "checksum: ") (display checksum) (newline))))
