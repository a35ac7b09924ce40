;; Best-first search over a program in direct style: every open choice is a saved continuation.
;; sizes: small 150
(define size 150000)

;;; The agenda has a list of suspended branches for each cost so far.

(define agenda (make-vector 4096 '()))
(define cost 0)
(define resumed 0)
(define waiting 0)
(define give-up #f)

(define (suspend! at branch)
  (set! waiting (+ waiting 1))
  (vector-set! agenda at (cons branch (vector-ref agenda at))))

(define (resume-cheapest)
  (let ((branches (vector-ref agenda cost)))
    (cond ((= resumed size) (give-up #f))
          ((null? branches) (set! cost (+ cost 1)) (resume-cheapest))
          (else (vector-set! agenda cost (cdr branches))
                (set! resumed (+ resumed 1))
                (set! waiting (- waiting 1))
                ((car branches))))))

;; Returns once for each option, the cheapest branch of the whole search first.
(define (choose options price)
  (call-with-current-continuation
   (lambda (return)
     (for-each (lambda (option) (suspend! (+ cost (price option)) (lambda () (return option))))
               options)
     (resume-cheapest))))

;;; The problem: a roster of one shift a day. A shift is (name hours burden).

(define shifts '((early 8 2) (day 7 1) (late 8 3) (night 10 5) (off 0 2)))

(define (may-follow previous)
  (case (car previous)
    ((night) (cdddr shifts))
    ((late) (cdr shifts))
    (else shifts)))

(define furthest 0)
(define best-hours 0)

(define (note-progress! day hours)
  (if (or (> day furthest) (and (= day furthest) (> hours best-hours)))
      (begin (set! furthest day) (set! best-hours hours))))

(define (plan-days day previous streak hours)
  (note-progress! day hours)
  (if (= day 28)
      '()
      (let* ((weekend? (>= (modulo day 7) 5))
             (shift (choose (may-follow previous)
                            (lambda (shift)
                              (+ (caddr shift)
                                 (if (= (cadr shift) 0) 0 (+ (quotient streak 3) (if weekend? 2 0)))))))
             (later (plan-days (+ day 1)
                               shift
                               (if (= (cadr shift) 0) 0 (+ streak 1))
                               (+ hours (cadr shift)))))
        (cons (list day (car shift) hours) later))))

(define roster
  (call-with-current-continuation
   (lambda (return)
     (set! give-up return)
     (plan-days 0 (assq 'off shifts) 0 0))))

(display (or roster (list 'day furthest 'hours best-hours 'cost cost 'open waiting)))
(newline)
