;; files: object
(define describe (make-generic-method))
(define parent (make-object))
(make-method! parent describe (lambda (self) 'inherited))
(define child (make-object parent))
(show (describe child))
(make-method! child describe (lambda (self) 'own))
(show (list (describe parent) (describe child) (object? child)))
