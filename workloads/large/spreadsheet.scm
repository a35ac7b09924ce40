;; A spreadsheet of loans that recalculates what has changed: a large graph of objects made of closures.
;; sizes: small 6, 30, 120, 500, 2000, 8000
(define size 8000)

;;; A cell keeps its value, and the cells that have read it since it last changed.
;;; A formula is given the reader to name when it asks for other cells.

(define recalculations 0)

(define (make-cell formula)
  (let ((value #f) (readers '()))
    (define (invalidate!)
      (let ((stale readers))
        (set! value #f)
        (set! readers '())
        (for-each (lambda (reader) (reader)) stale)))
    (lambda (message argument)
      (case message
        ((read)
         (if (not value)
             (begin (set! recalculations (+ recalculations 1))
                    (set! value (formula invalidate!))))
         (if argument (set! readers (cons argument readers)))
         value)
        ((enter!)
         (set! formula (lambda (reader) argument))
         (invalidate!))))))

(define (constant value) (make-cell (lambda (reader) value)))

(define (combine operator left right)
  (make-cell (lambda (reader) (operator (left 'read reader) (right 'read reader)))))

(define (sum cells)
  (make-cell
   (lambda (reader)
     (do ((rest cells (cdr rest))
          (total 0 (+ total ((car rest) 'read reader))))
         ((null? rest) total)))))

;;; One sheet for each loan, with a row for each month. Amounts are in cents,
;;; and rates in hundredths of a percent.

(define (make-loan principal base-rate margin)
  (let ((rate (combine + base-rate (constant margin)))
        (instalment (quotient principal 11)))
    (let add-row ((month 1) (balance (constant principal)) (earnings '()))
      (if (> month 12)
          (sum earnings)
          (let* ((interest (combine (lambda (owed yearly) (quotient (* owed yearly) 120000)) balance rate))
                 (due (combine + balance interest))
                 (remaining (make-cell (lambda (reader) (max 0 (- (due 'read reader) instalment))))))
            (add-row (+ month 1) remaining (cons interest earnings)))))))

(define (make-branch number base-rate)
  (do ((i number (+ i 5))
       (loans '() (cons (make-loan (+ 100000 (modulo (* i 7919) 900000)) base-rate (modulo (* i 37) 400))
                        loans)))
      ((>= i size) (sum loans))))

(define base-rates (map constant '(150 175 200 225 250)))
(define income (sum (map make-branch '(0 1 2 3 4) base-rates)))

(define (report)
  (display (income 'read #f))
  (display " after ")
  (display recalculations)
  (display " calculations")
  (newline))

(report)
((car base-rates) 'enter! 425)
(report)
