;; A metacircular evaluator that turns syntax into closures: made once, called many times.
;; kind: program
;; sizes: small 1, long 1000
(define size 10)

;;; Environments of the evaluated language: a list of frames, each an
;;; association list in a box, so that `define` can extend it.

(define (make-frame names arguments)
  (list (let bind ((names names) (arguments arguments))
          (cond ((symbol? names) (list (cons names arguments)))
                ((and (null? names) (null? arguments)) '())
                ((or (null? names) (null? arguments))
                 (error "wrong number of arguments" names arguments))
                (else (cons (cons (car names) (car arguments))
                            (bind (cdr names) (cdr arguments))))))))

(define (extend env names arguments)
  (cons (make-frame names arguments) env))

(define (find-binding name env)
  (cond ((null? env) (error "unbound variable" name))
        ((assq name (caar env)))
        (else (find-binding name (cdr env)))))

(define (define-variable! name value env)
  (let ((frame (car env)))
    (set-car! frame (cons (cons name value) (car frame)))))

;;; Derived forms

(define (let->combination form)
  (if (symbol? (cadr form))
      (let ((name (cadr form))
            (bindings (caddr form))
            (body (cdddr form)))
        `(((lambda ()
             (define (,name ,@(map car bindings)) ,@body)
             ,name))
          ,@(map cadr bindings)))
      `((lambda ,(map car (cadr form)) ,@(cddr form))
        ,@(map cadr (cadr form)))))

(define (cond->if clauses)
  (cond ((null? clauses) #f)
        ((eq? (caar clauses) 'else) (cons 'begin (cdar clauses)))
        (else (list 'if
                    (caar clauses)
                    (cons 'begin (cdar clauses))
                    (cond->if (cdr clauses))))))

(define (and->if tests)
  (cond ((null? tests) #t)
        ((null? (cdr tests)) (car tests))
        (else (list 'if (car tests) (and->if (cdr tests)) #f))))

;;; Analysis: each form becomes a procedure from an environment to a value.

(define (analyse form)
  (cond ((symbol? form) (lambda (env) (cdr (find-binding form env))))
        ((not (pair? form)) (lambda (env) form))
        (else
         (case (car form)
           ((quote) (let ((datum (cadr form))) (lambda (env) datum)))
           ((if) (apply analyse-if (map analyse (cdr form))))
           ((lambda) (analyse-lambda (cadr form) (cddr form)))
           ((define) (analyse-definition (cadr form) (cddr form)))
           ((set!) (analyse-assignment (cadr form) (analyse (caddr form))))
           ((begin) (analyse-sequence (cdr form)))
           ((let) (analyse (let->combination form)))
           ((cond) (analyse (cond->if (cdr form))))
           ((and) (analyse (and->if (cdr form))))
           (else (analyse-call (analyse (car form))
                               (map analyse (cdr form))))))))

(define (analyse-if test consequent alternative)
  (lambda (env)
    (if (test env) (consequent env) (alternative env))))

(define (analyse-lambda parameters body)
  (let ((run-body (analyse-sequence body)))
    (lambda (env)
      (lambda arguments
        (run-body (extend env parameters arguments))))))

(define (analyse-definition target body)
  (let ((name (if (pair? target) (car target) target))
        (value (if (pair? target)
                   (analyse-lambda (cdr target) body)
                   (analyse (car body)))))
    (lambda (env)
      (define-variable! name (value env) env))))

(define (analyse-assignment name value)
  (lambda (env)
    (set-cdr! (find-binding name env) (value env))))

(define (analyse-sequence forms)
  (let ((now (analyse (car forms))))
    (if (null? (cdr forms))
        now
        (let ((later (analyse-sequence (cdr forms))))
          (lambda (env)
            (now env)
            (later env))))))

(define (analyse-call operator operands)
  (case (length operands)
    ((0) (lambda (env) ((operator env))))
    ((1) (let ((a (car operands)))
           (lambda (env) ((operator env) (a env)))))
    ((2) (let ((a (car operands)) (b (cadr operands)))
           (lambda (env) ((operator env) (a env) (b env)))))
    (else (lambda (env)
            (apply (operator env)
                   (map (lambda (operand) (operand env)) operands))))))

(define primitives
  (extend '()
          '(+ - * < = modulo cons car cdr null? list)
          (list + - * < = modulo cons car cdr null? list)))

;;; The evaluated program: sorting, closures with state, Church numerals.

(define guest-program
  '((define (scramble n)
      (let loop ((i n) (x seed) (result '()))
        (if (= i 0)
            result
            (loop (- i 1) (modulo (+ (* x 37) 11) 101) (cons x result)))))
    (define (keep wanted? items)
      (cond ((null? items) '())
            ((and (< 0 (car items)) (wanted? (car items)))
             (cons (car items) (keep wanted? (cdr items))))
            (else (keep wanted? (cdr items)))))
    (define (quicksort items tail)
      (if (null? items)
          tail
          (let ((pivot (car items)) (others (cdr items)))
            (quicksort (keep (lambda (x) (< x pivot)) others)
                       (cons pivot
                             (quicksort (keep (lambda (x) (< pivot x)) others)
                                        tail))))))
    (define (make-accumulator total)
      (lambda (amount)
        (set! total (+ (* total 3) amount))
        total))
    (define (feed sink items)
      (let ((result (sink (car items))))
        (if (null? (cdr items)) result (feed sink (cdr items)))))
    (define (twice f) (lambda (x) (f (f x))))
    (let ((sorted (quicksort (scramble 9) '())))
      (list (feed (make-accumulator 0) sorted)
            (((twice twice) (lambda (n) (* n 2))) seed)
            sorted))))

(define (run-guest seed)
  ((analyse-sequence guest-program) (extend primitives '(seed) (list seed))))

(let loop ((round 1) (checksum 0) (latest '()))
  (if (<= round size)
      (let ((result (run-guest (modulo round 101))))
        (loop (+ round 1)
              (modulo (+ (* checksum 31) (car result) (cadr result)) 1000003)
              (caddr result)))
      (begin
        (display "checksum: ") (display checksum) (newline)
        (display "last sorted: ") (display latest) (newline))))
