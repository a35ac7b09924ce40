;;; Names that most systems offer without an import, and those of MIT Scheme that course work leans on.

;;; Syntax

(define-syntax fluid-let
  (syntax-rules ()
    ((_ ((name value) ...) body ...) (%fluid-let ((name value) ...) () body ...))))

;; Gives each name a variable for the value that it does not have now.
(define-syntax %fluid-let
  (syntax-rules ()
    ((_ ((name value) . more) (done ...) . body) (%fluid-let more (done ... (name value other)) . body))
    ((_ () ((name value other) ...) . body)
     (let ((other value) ...)
       (define (swap!) (let ((old name)) (set! name other) (set! other old)) ... #t)
       (dynamic-wind swap! (lambda () . body) swap!)))))

(define-syntax named-lambda
  (syntax-rules ()
    ((_ (name . formals) body ...) (lambda formals body ...))))

(define-syntax time
  (syntax-rules ()
    ((_ expression) expression)))

(define-syntax define-integrable
  (syntax-rules ()
    ((_ . definition) (define . definition))))

;; Advice to MIT's compiler.
(define-syntax declare
  (syntax-rules ()
    ((_ (advice ...) ...) (begin))))

;;; Odds and ends

(define (1+ n) (+ n 1))
(define (-1+ n) (- n 1))
(define 1- -1+)
(define (cube n) (* n n n))
(define (floor->exact x) (exact (floor x)))
(define (ceiling->exact x) (exact (ceiling x)))
(define (round->exact x) (exact (round x)))
(define (truncate->exact x) (exact (truncate x)))
(define (exact-nonnegative-integer? x) (and (exact-integer? x) (>= x 0)))
(define (exact-rational? x) (and (rational? x) (exact? x)))

(define (void . ignored) (if #f #f))
(define load-option void)
(define false? not)
(define atom? not-pair?)
(define call/ec call/cc)
(define call-with-escape-continuation call/cc)

(define (assert holds . reasons)
  (or holds (apply error "assertion failed" reasons)))

(define (condition/report-string condition)
  (with-output-to-string
   (lambda ()
     (display (error-object-message condition))
     (for-each (lambda (x) (display " ") (write x)) (error-object-irritants condition)))))

;;; Symbols, strings and output

(define %symbols-made 0)

(define (gensym . prefix)
  (set! %symbols-made (+ %symbols-made 1))
  (let ((prefix (%optional prefix "g")))
    (%uninterned (string-append (if (symbol? prefix) (symbol->string prefix) prefix) (number->string %symbols-made)))))

(define generate-uninterned-symbol gensym)
(define (symbol-append . symbols) (string->symbol (apply string-append (map symbol->string symbols))))
(define (symbol<? . symbols) (apply string<? (map symbol->string symbols)))

(define (string-null? s) (= (string-length s) 0))
(define (string-head s end) (substring s 0 end))
(define (string-tail s start) (string-copy s start))

(define (string-pad-left s width . fill)
  (string-copy (string-append (make-string width (%optional fill #\space)) s) (string-length s)))

(define (string-pad-right s width . fill)
  (substring (string-append s (make-string width (%optional fill #\space))) 0 width))

(define (write-line x . port) (apply write x port) (apply newline port))
(define pp write-line)
(define flush-output flush-output-port)
(define force-output flush-output-port)

(define (call-with-output-string f)
  (let ((port (open-output-string))) (f port) (get-output-string port)))

(define (with-output-to-string thunk)
  (call-with-output-string (lambda (port) (parameterize ((current-output-port port)) (thunk)))))

;;; Lists and vectors

(define fold-left
  (case-lambda
    ((f seed xs) (if (null? xs) seed (fold-left f (f seed (car xs)) (cdr xs))))
    ((f seed xs . more) (fold-left (lambda (seed row) (apply f seed row)) seed (apply zip xs more)))))

(define (reduce-left f identity xs) (if (null? xs) identity (fold-left f (car xs) (cdr xs))))
(define list-head take)
(define (sublist xs start end) (list-tail (take xs end) start))
(define (except-last-pair xs) (drop-right xs 1))
(define (except-last-pair! xs) (drop-right! xs 1))
(define make-initialized-list list-tabulate)
(define (delq x xs) (delete x xs eq?))
(define (delq! x xs) (delete! x xs eq?))
(define (del-assq key entries) (alist-delete key entries eq?))
(define (del-assv key entries) (alist-delete key entries eqv?))
(define del-assoc alist-delete)
(define del-assq! del-assq)
(define del-assv! del-assv)
(define del-assoc! del-assoc)

(define (make-initialized-vector count f) (list->vector (map f (iota count))))
(define subvector vector-copy)
(define (vector-grow v count) (let ((new (make-vector count))) (vector-copy! new 0 v) new))

;;; A stable merge sort. Chez puts the procedure first, and MIT and Guile last.

(define (sort a b)
  (cond ((procedure? a) (if (procedure? b) (error "sort: expected a list or a vector, but got" a) (sort b a)))
        ((vector? a) (list->vector (sort (vector->list a) b)))
        (else (%sort-first (length a) a b))))

(define (sort! a b)
  (let ((sorted (sort a b)) (given (if (procedure? a) b a)))
    (if (vector? given) (vector-copy! given 0 sorted) (%overwrite! given sorted))
    given))

(define list-sort sort)
(define merge-sort sort)

(define (%sort-first count xs less?)
  (if (< count 2)
      (if (= count 0) '() (list (car xs)))
      (let ((half (quotient count 2)))
        (%merge (%sort-first half xs less?) (%sort-first (- count half) (list-tail xs half) less?) less? '()))))

(define (%merge xs ys less? merged)
  (cond ((null? xs) (append-reverse merged ys))
        ((null? ys) (append-reverse merged xs))
        ((less? (car ys) (car xs)) (%merge xs (cdr ys) less? (cons (car ys) merged)))
        (else (%merge (cdr xs) ys less? (cons (car xs) merged)))))

;;; MIT's tables

(define (make-equal-hash-table . size) (make-hash-table equal?))
(define (make-strong-eqv-hash-table . size) (make-hash-table eqv?))
(define make-string-hash-table make-equal-hash-table)
(define make-eqv-hash-table make-strong-eqv-hash-table)
(define make-key-weak-eqv-hash-table make-strong-eqv-hash-table)
(define (make-strong-eq-hash-table . size) (make-hash-table eq?))
(define make-eq-hash-table make-strong-eq-hash-table)
(define make-key-weak-eq-hash-table make-strong-eq-hash-table)

(define (hash-table-clear! table) (%rebuild! table '()))
(define (hash-table-empty? table) (= (hash-table-size table) 0))

(define (hash-table-count table . holds)
  (if (null? holds) (hash-table-size table) (count (car holds) (hash-table-keys table) (hash-table-values table))))

(define hash-table-contains? hash-table-exists?)
(define hash-table-for-each hash-table-walk)
(define hash-table/put! hash-table-set!)
(define hash-table/get hash-table-ref/default)
(define hash-table/remove! hash-table-delete!)
(define hash-table/clear! hash-table-clear!)
(define hash-table/count hash-table-size)
(define hash-table/key-list hash-table-keys)
(define hash-table/datum-list hash-table-values)
(define hash-table/for-each hash-table-walk)

(define %2d-table (make-hash-table eqv?))

(define (2d-put! row column value)
  (hash-table-update!/default %2d-table row (lambda (old) (alist-cons column value (del-assv column old))) '()))

(define (2d-get row column)
  (let ((entry (assv column (hash-table-ref/default %2d-table row '())))) (and entry (cdr entry))))
