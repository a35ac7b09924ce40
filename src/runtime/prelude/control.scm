;;; Multiple values, dynamic extents, exceptions, parameters and promises.

(define (call-with-values producer consumer)
  (%apply-values consumer (producer)))

;; A winder is (before after . handlers): each thunk runs with the handlers of its dynamic-wind.
(define (dynamic-wind before thunk after)
  (before)
  (%set-winders! (cons (cons before (cons after (%handlers))) (%winders)))
  (let ((result (thunk)))
    (%set-winders! (cdr (%winders)))
    (after)
    result))

(define (%rewind target k value)
  (%travel (%winders) (length (%winders)) target (length target))
  (k value))

(define (%travel from from-depth to to-depth)
  (cond ((eq? from to))
        ((> from-depth to-depth)
         (%set-winders! (cdr from))
         (%set-handlers! (cddr (car from)))
         ((cadr (car from)))
         (%travel (cdr from) (- from-depth 1) to to-depth))
        (else
         (%travel from from-depth (cdr to) (- to-depth 1))
         (%set-handlers! (cddr (car to)))
         ((caar to))
         (%set-winders! to))))

(define (exit . status)
  (%travel (%winders) (length (%winders)) '() 0)
  (apply emergency-exit status))

(define (with-exception-handler handler thunk)
  (if (not (procedure? handler))
      (error "with-exception-handler: expected a procedure, but got" handler))
  (let* ((outer (%set-handlers! (cons handler (%handlers))))
         (result (thunk)))
    (%set-handlers! outer)
    result))

(define (raise-continuable condition)
  (let ((handlers (%handlers)))
    (if (null? handlers) (%uncaught condition))
    (%set-handlers! (cdr handlers))
    (let ((result ((car handlers) condition)))
      (%set-handlers! handlers)
      result)))

(define (raise condition)
  (raise-continuable condition)
  (%set-handlers! (cdr (%handlers)))
  (raise (%make-error "an exception handler returned from a raise of" (list condition))))

(define (error message . irritants)
  (raise (%make-error message irritants)))

(define-syntax guard
  (syntax-rules (else)
    ((_ (condition clause ... (else result ...)) body ...)
     (%guard (lambda () body ...)
             (lambda (condition reraise) (cond clause ... (else result ...)))))
    ((_ (condition clause ...) body ...)
     (%guard (lambda () body ...)
             (lambda (condition reraise) (cond clause ... (else (reraise))))))))

;; The clauses run in the guard's extent. If none applies, the raise goes on in its own.
(define (%guard body clauses)
  ((call/cc
    (lambda (leave)
      (let ((result
             (with-exception-handler
              (lambda (condition)
                (call/cc
                 (lambda (return)
                   (leave (lambda () (clauses condition (lambda () (return #f)))))))
                (raise-continuable condition))
              body)))
        (lambda () result))))))

;; A parameter gives its converter to one who has the key, and swaps its value for a second argument.
(define %parameter-key (list 'parameter))

(define (%parameter convert get swap!)
  (case-lambda
    (() (get))
    ((key) (if (eq? key %parameter-key) convert (error "a parameter takes no argument, but got" key)))
    ((key value)
     (if (eq? key %parameter-key) (swap! value) (error "a parameter takes no argument, but got" key value)))))

(define (make-parameter value . converter)
  (let* ((convert (if (null? converter) values (car converter)))
         (current (convert value)))
    (%parameter convert
                (lambda () current)
                (lambda (new) (let ((old current)) (set! current new) old)))))

(define-syntax parameterize
  (syntax-rules ()
    ((_ ((parameter value) ...) body ...)
     (%parameterize (list parameter ...) (list value ...) (lambda () body ...)))))

;; A binding is (parameter . the value that it does not have now).
(define (%parameterize parameters given body)
  (let* ((bindings (map %converted-binding parameters given))
         (swap! (lambda () (set! bindings (%swap-bindings bindings '())))))
    (dynamic-wind swap! body swap!)))

(define (%converted-binding parameter value)
  (let ((convert (and (procedure? parameter) (parameter %parameter-key))))
    (if (procedure? convert)
        (cons parameter (convert value))
        (error "parameterize: expected a parameter, but got" parameter))))

;; The result is reversed, so that swapping again restores even a parameter that is named twice.
(define (%swap-bindings bindings swapped)
  (if (null? bindings)
      swapped
      (let ((parameter (caar bindings)))
        (%swap-bindings (cdr bindings)
                        (cons (cons parameter (parameter %parameter-key (cdar bindings))) swapped)))))

;; A promise holds a pair (done? . value-or-thunk), which a chain of delay-force comes to share.
(define %promise (%make-record-type 'promise))

(define (%make-promise done? content)
  (%record %promise (cons done? content)))

(define-syntax delay-force
  (syntax-rules ()
    ((_ promise) (%make-promise #f (lambda () promise)))))

(define-syntax delay
  (syntax-rules ()
    ((_ value) (delay-force (%make-promise #t value)))))

(define (promise? x)
  (%record? x %promise))

(define (make-promise value)
  (if (%record? value %promise) value (%make-promise #t value)))

(define (force promise)
  (if (%record? promise %promise)
      (let ((state (%record-ref promise %promise 0 'force)))
        (if (car state) (cdr state) (%adopt promise ((cdr state)))))
      promise))

(define (%adopt promise next)
  (let ((state (%record-ref promise %promise 0 'force))
        (found (%record-ref next %promise 0 'force)))
    ;; Forcing may have forced this same promise.
    (unless (car state)
      (set-car! state (car found))
      (set-cdr! state (cdr found))
      (%record-set! next %promise 0 'force state))
    (if (car state) (cdr state) (force promise))))
