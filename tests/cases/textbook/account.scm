#lang sicp
;; Two accounts, each with a balance of its own, and a second name for one of them.
(define (open-account balance)
  (define (pay-out amount)
    (if (< balance amount)
        "Not enough money"
        (begin (set! balance (- balance amount))
               balance)))
  (define (pay-in amount)
    (set! balance (+ balance amount))
    balance)
  (lambda (request)
    (cond ((eq? request 'out) pay-out)
          ((eq? request 'in) pay-in)
          (else (error "No such request:" request)))))

(define mine (open-account 100))
(define yours (open-account 100))
(define ours mine)
((mine 'out) 30)
((ours 'in) 5)
(display ((yours 'out) 500))
(newline)
((mine 'out) 0)
