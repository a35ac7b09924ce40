;;; SRFI 8

(define-syntax receive
  (syntax-rules ()
    ((_ formals producer first body ...) (%apply-values (lambda formals first body ...) producer))
    ;; The name is common enough that this may be a call, in code that never runs.
    ((_ . operands) (error "malformed `receive`: expected (receive formals expression body …)"))))
