;;; SRFI 69, hash tables.
;;;
;;; An object's place in the heap depends on when collections ran, and so on the strategy. It must change neither
;;; what a program prints nor what it does to environments. So only a primitive searches a bucket that such a place
;;; chose, tables are walked in the order of insertion, and the hash functions that programs see ignore places.

(define (%bounded code bound) (if (null? bound) code (modulo code (car bound))))
(define (hash key . bound) (%bounded (%stable-hash key #t) bound))
(define (hash-by-identity key . bound) (%bounded (%stable-hash key #f) bound))
(define string-hash hash)
(define (string-ci-hash key . bound) (%bounded (%stable-hash (string-foldcase key) #t) bound))

;; An entry is (key . value). Deleting it makes its value %absent, and the next rebuild drops it.
(define %table (%make-record-type 'hash-table))
(define %absent (list 'absent))

(define-syntax %field
  (syntax-rules (equivalence hasher code search buckets entries size used)
    ((_ table equivalence . new) (%field table 0 . new))
    ((_ table hasher . new) (%field table 1 . new))
    ((_ table code . new) (%field table 2 . new))
    ((_ table search . new) (%field table 3 . new))
    ((_ table buckets . new) (%field table 4 . new))
    ((_ table entries . new) (%field table 5 . new))
    ((_ table size . new) (%field table 6 . new))
    ((_ table used . new) (%field table 7 . new))
    ((_ table index) (%record-ref table %table index 'hash-table))
    ((_ table index new) (%record-set! table %table index 'hash-table new))))

(define (make-hash-table . options)
  (let* ((given (take-while procedure? options))
         (same? (%optional given equal?))
         (hasher (cond ((> (length given) 1) (cadr given)) ((eq? same? string-ci=?) string-ci-hash) (else hash))))
    (define (table code search) (%record %table same? hasher code search (make-vector 7 '()) '() 0 0))
    (cond ((eq? same? eq?) (table %eqv-hash assq))
          ((eq? same? eqv?) (table %eqv-hash assv))
          ((or (eq? same? equal?) (eq? same? string=?)) (table %equal-hash %assoc))
          (else (table (%of-key-alone hasher) (lambda (key bucket) (assoc key bucket same?)))))))

;; Some systems give a hash function a bound and others do not, so the first call finds out which it takes.
(define (%of-key-alone hasher)
  (define (bounded key) (hasher key 1073741789))
  (define chosen #f)
  (lambda (key)
    (if (not chosen) (set! chosen (guard (e (#t hasher)) (bounded key) bounded)))
    (chosen key)))

(define (%bucket-index table key)
  (modulo ((%field table code) key) (vector-length (%field table buckets))))

(define (%entry table key)
  ((%field table search) key (vector-ref (%field table buckets) (%bucket-index table key))))

(define (%entry-value table key)
  (let ((entry (%entry table key))) (if entry (cdr entry) %absent)))

(define (%live-entries table)
  (fold (lambda (entry live) (if (eq? (cdr entry) %absent) live (cons entry live))) '() (%field table entries)))

(define (%insert! table entry)
  (let ((i (%bucket-index table (car entry))) (all (%field table buckets)))
    (vector-set! all i (cons entry (vector-ref all i)))
    (%field table entries (cons entry (%field table entries)))
    (%field table used (+ (%field table used) 1))))

(define (%rebuild! table live)
  (%field table size (length live))
  (%field table buckets (make-vector (+ 7 (* 2 (%field table size))) '()))
  (%field table entries '())
  (%field table used 0)
  (for-each (lambda (entry) (%insert! table entry)) live))

(define (hash-table-set! table key value)
  (let ((entry (%entry table key)))
    (if (or (not entry) (eq? (cdr entry) %absent)) (%field table size (+ (%field table size) 1)))
    (if entry (set-cdr! entry value) (%insert! table (cons key value)))
    (if (> (%field table used) (vector-length (%field table buckets))) (%rebuild! table (%live-entries table)))))

(define (hash-table-delete! table key)
  (let ((entry (%entry table key)))
    (when (and entry (not (eq? (cdr entry) %absent)))
      (set-cdr! entry %absent)
      (%field table size (- (%field table size) 1))
      (if (> (%field table used) (+ 7 (* 4 (%field table size)))) (%rebuild! table (%live-entries table))))))

(define (hash-table? x) (%record? x %table))
(define (hash-table-size table) (%field table size))
(define (hash-table-equivalence-function table) (%field table equivalence))
(define (hash-table-hash-function table) (%field table hasher))
(define (hash-table-exists? table key) (not (eq? (%entry-value table key) %absent)))

(define (hash-table-ref/default table key default)
  (let ((value (%entry-value table key))) (if (eq? value %absent) default value)))

(define hash-table-ref
  (case-lambda
    ((table key) (hash-table-ref table key #f values))
    ((table key missing) (hash-table-ref table key missing values))
    ((table key missing found)
     (let ((value (%entry-value table key)))
       (cond ((not (eq? value %absent)) (found value))
             (missing (missing))
             (else (error "the hash table has no key" key)))))))

(define (hash-table-update! table key f . missing)
  (hash-table-set! table key (f (hash-table-ref table key (%optional missing #f)))))

(define (hash-table-update!/default table key f default)
  (hash-table-set! table key (f (hash-table-ref/default table key default))))

(define (hash-table->alist table) (alist-copy (%live-entries table)))
(define (hash-table-keys table) (map car (%live-entries table)))
(define (hash-table-values table) (map cdr (%live-entries table)))
(define (hash-table-walk table f) (for-each (lambda (e) (f (car e) (cdr e))) (hash-table->alist table)))
(define (hash-table-fold table f seed) (fold (lambda (e seed) (f (car e) (cdr e) seed)) seed (hash-table->alist table)))

(define (alist->hash-table entries . options)
  (let ((table (apply make-hash-table options)))
    (for-each (lambda (e) (hash-table-update!/default table (car e) values (cdr e))) entries)
    table))

(define (hash-table-copy table . mutable)
  (alist->hash-table (%live-entries table) (%field table equivalence) (%field table hasher)))

(define (hash-table-merge! table other)
  (hash-table-walk other (lambda (key value) (hash-table-set! table key value)))
  table)
