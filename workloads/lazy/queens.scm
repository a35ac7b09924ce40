;; The first solutions of n-queens from a lazy list of all of them: thunks under nested closures.
;; sizes: small 1
(define size 30)

(define (range from to)
  (if (> from to) '() (cons from (range (+ from 1) to))))

(define (fold-right f end items)
  (if (null? items) end (f (car items) (fold-right f end (cdr items)))))

(define (safe? column placed distance)
  (or (null? placed)
      (let ((gap (- column (car placed))))
        (and (not (or (zero? gap) (= gap distance) (= (- 0 gap) distance)))
             (safe? column (cdr placed) (+ distance 1))))))

(define (queens n)
  (letrec ((columns (range 1 n))
           (boards
            (lambda (rows)
              (if (zero? rows)
                  (cons '() '())
                  (fold-right
                   (lambda (placed later)
                     (fold-right (lambda (column others)
                                   (if (safe? column placed 1)
                                       (cons (cons column placed) others)
                                       others))
                                 later
                                 columns))
                   '()
                   (boards (- rows 1)))))))
    (boards n)))

(define (digits board)
  (fold-right (lambda (digit rest) (+ digit (* 10 rest))) 0 board))

(define (sum-of-first count boards)
  (if (zero? count)
      0
      (+ (digits (car boards)) (sum-of-first (- count 1) (cdr boards)))))

(sum-of-first size (queens 8))
