;; The n-queens search: backtracking with local procedures and named lets.
;; kind: classic
;; sizes: small 1, long 1600
(define size 16)

;; Every way to place n queens, as lists of columns, that avoids one square.
(define (queens n banned-row banned-column)
  (define (safe? column placed)
    (let check ((others placed) (distance 1))
      (or (null? others)
          (let ((gap (- (car others) column)))
            (and (not (= gap 0))
                 (not (= (abs gap) distance))
                 (check (cdr others) (+ distance 1)))))))
  (define (allowed? row column)
    (not (and (= row banned-row) (= column banned-column))))
  (define (place row placed solutions)
    (if (= row n)
        (cons (reverse placed) solutions)
        (let try ((column 0) (solutions solutions))
          (cond ((= column n) solutions)
                ((and (allowed? row column) (safe? column placed))
                 (try (+ column 1)
                      (place (+ row 1) (cons column placed) solutions)))
                (else (try (+ column 1) solutions))))))
  (place 0 '() '()))

(let loop ((round 1) (count 0) (latest '()))
  (if (<= round size)
      (let ((solutions (queens 6 (modulo round 6) (modulo (quotient round 6) 6))))
        (loop (+ round 1) (+ count (length solutions)) (car solutions)))
      (begin
        (display "solutions: ") (display count) (newline)
        (display "last: ") (display latest) (newline))))
