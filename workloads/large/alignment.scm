;; Sequence alignment by lazy dynamic programming: a large table of memoised thunks, most of them never forced.
;; sizes: small 48
(define size 840)

(define forced 0)

(define (memoise compute)
  (let ((value #f))
    (lambda ()
      (if compute
          (begin (set! value (compute))
                 (set! compute #f)
                 (set! forced (+ forced 1))))
      value)))

;; A table whose entries are given by a rule, which may refer to other entries.
(define (make-table rows columns rule)
  (let ((table (make-vector rows)))
    (define (entry i j) ((vector-ref (vector-ref table i) j)))
    (do ((i 0 (+ i 1)))
        ((= i rows) entry)
      (let ((row (make-vector columns)))
        (vector-set! table i row)
        (do ((j 0 (+ j 1)))
            ((= j columns))
          (vector-set! row j (memoise (lambda () (rule entry i j)))))))))

;;; The distance between the first i bases of one sequence and the first j of
;;; another. Neighbours differ by one at most, so the one that lies further from
;;; the main diagonal is often not needed (Allison's algorithm).

(define (distances a b)
  (make-table
   (+ (string-length a) 1)
   (+ (string-length b) 1)
   (lambda (distance i j)
     (define (least inner outer-i outer-j)
       (let ((corner (distance (- i 1) (- j 1))))
         (if (< inner corner) inner (min corner (distance outer-i outer-j)))))
     (cond ((or (= i 0) (= j 0)) (+ i j))
           ((char=? (string-ref a (- i 1)) (string-ref b (- j 1))) (distance (- i 1) (- j 1)))
           ((> i j) (+ 1 (least (distance (- i 1) j) i (- j 1))))
           (else (+ 1 (least (distance i (- j 1)) (- i 1) j)))))))

;; Follows a best alignment back, and counts each kind of edit.
(define (edits distance i j)
  (let walk ((i i) (j j) (substituted 0) (deleted 0) (inserted 0))
    (cond ((or (= i 0) (= j 0)) (list substituted (+ deleted i) (+ inserted j)))
          ((< (distance (- i 1) j) (distance i j)) (walk (- i 1) j substituted (+ deleted 1) inserted))
          ((< (distance i (- j 1)) (distance i j)) (walk i (- j 1) substituted deleted (+ inserted 1)))
          (else (walk (- i 1) (- j 1)
                      (+ substituted (- (distance i j) (distance (- i 1) (- j 1))))
                      deleted inserted)))))

;;; A gene, and a copy with mutations

(define seed 2718)

(define (random-below n)
  (set! seed (modulo (* seed 16807) 2147483647))
  (modulo (quotient seed 64) n))

(define (random-base) (string-ref "ACGT" (random-below 4)))

(define (mutate bases)
  (let copy ((rest bases) (copied '()))
    (if (null? rest)
        (reverse copied)
        (case (random-below 24)
          ((0) (copy (cdr rest) copied))
          ((1) (copy rest (cons (random-base) copied)))
          ((2 3) (copy (cdr rest) (cons (random-base) copied)))
          (else (copy (cdr rest) (cons (car rest) copied)))))))

(define gene (do ((i 0 (+ i 1)) (bases '() (cons (random-base) bases))) ((= i size) bases)))
(define variant (mutate gene))
(define distance (distances (list->string gene) (list->string variant)))

(display (distance size (length variant)))
(display " edits: ")
(display (edits distance size (length variant)))
(newline)
(display forced)
(display " entries forced")
(newline)
