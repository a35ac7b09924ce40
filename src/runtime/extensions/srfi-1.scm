;;; SRFI 1, the list library, less what R7RS has.

;; Several lists are walked as one list of rows.
(define (zip . lists) (apply map list lists))
(define (%spread f) (lambda (row) (apply f row)))
(define (%spread-before f) (lambda (row last) (apply f (append row (list last)))))
(define (%negation holds?) (lambda (x) (not (holds? x))))
(define (%optional given default) (if (null? given) default (car given)))

;;; Constructors

(define (xcons tail head) (cons head tail))

(define (cons* x . more)
  (let ((backwards (reverse (cons x more))))
    (append-reverse (cdr backwards) (car backwards))))

(define (list-tabulate count f)
  (if (not (and (integer? count) (>= count 0))) (error "expected a count of elements, but got" count))
  (do ((i (- (exact count) 1) (- i 1)) (xs '() (cons (f i) xs))) ((< i 0) xs)))

(define iota
  (case-lambda
    ((count) (list-tabulate count values))
    ((count start) (iota count start 1))
    ((count start step) (list-tabulate count (lambda (i) (+ start (* i step)))))))

(define (circular-list . xs)
  (if (pair? xs) (set-cdr! (last-pair xs) xs))
  xs)

;;; Predicates

;; What follows the last pair, or a pair if there is a cycle (Floyd).
(define (%end slow fast)
  (cond ((not (pair? fast)) fast)
        ((not (pair? (cdr fast))) (cdr fast))
        ((eq? (cdr slow) (cddr fast)) fast)
        (else (%end (cdr slow) (cddr fast)))))

(define proper-list? list?)
(define (circular-list? x) (pair? (%end x x)))
(define (dotted-list? x) (not (or (list? x) (circular-list? x))))
(define (not-pair? x) (not (pair? x)))

(define (null-list? x)
  (and (not (pair? x)) (or (null? x) (error "null-list?: expected a list, but got" x))))

(define (%neighbours? related? xs) (or (null? xs) (every related? xs (cdr xs))))

(define (list= same? . lists)
  (%neighbours? (lambda (xs ys) (and (= (length xs) (length ys)) (every same? xs ys) #t)) lists))

;;; Selectors

(define first car)
(define second cadr)
(define third caddr)
(define fourth cadddr)
(define (fifth xs) (list-ref xs 4))
(define (sixth xs) (list-ref xs 5))
(define (seventh xs) (list-ref xs 6))
(define (eighth xs) (list-ref xs 7))
(define (ninth xs) (list-ref xs 8))
(define (tenth xs) (list-ref xs 9))
(define (car+cdr pair) (values (car pair) (cdr pair)))

(define (take xs count)
  (list-tail xs count) ; Refuses a list that is too short.
  (do ((i count (- i 1)) (xs xs (cdr xs)) (taken '() (cons (car xs) taken))) ((= i 0) (reverse taken))))

(define drop list-tail)
(define (%pair-count xs) (do ((xs xs (cdr xs)) (n 0 (+ n 1))) ((not (pair? xs)) n)))
(define (take-right xs count) (list-tail xs (%pair-count (list-tail xs count))))
(define (drop-right xs count) (take xs (%pair-count (list-tail xs count))))
(define (split-at xs count) (values (take xs count) (list-tail xs count)))
(define (last-pair xs) (if (and (pair? xs) (pair? (cdr xs))) (last-pair (cdr xs)) xs))
(define (last xs) (car (last-pair xs)))

;;; Joining and splitting

(define (length+ xs) (and (not (circular-list? xs)) (length xs)))
(define (concatenate lists) (apply append lists))
(define (append-reverse backwards tail) (append (reverse backwards) tail))
(define (unzip1 rows) (map car rows))
(define (unzip2 rows) (values (map car rows) (map cadr rows)))
(define (unzip3 rows) (values (map car rows) (map cadr rows) (map caddr rows)))
(define (unzip4 rows) (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows)))
(define (unzip5 rows) (values (map car rows) (map cadr rows) (map caddr rows) (map cadddr rows) (map fifth rows)))

;;; Folds and maps

(define fold
  (case-lambda
    ((f seed xs) (if (null? xs) seed (fold f (f (car xs) seed) (cdr xs))))
    ((f seed xs . more) (fold (%spread-before f) seed (apply zip xs more)))))

(define fold-right
  (case-lambda
    ((f seed xs) (fold f seed (reverse xs)))
    ((f seed xs . more) (fold-right (%spread-before f) seed (apply zip xs more)))))

(define (reduce f identity xs) (if (null? xs) identity (fold f (car xs) (cdr xs))))
(define (reduce-right f identity xs) (reduce f identity (reverse xs)))

;; Each row of pairs. They are all found first, so that the caller may change their cdrs.
(define (%tails lists) (unfold (lambda (row) (memq '() row)) values (lambda (row) (map cdr row)) lists))

(define (pair-fold f seed xs . more) (fold (%spread-before f) seed (%tails (cons xs more))))
(define (pair-fold-right f seed xs . more) (fold-right (%spread-before f) seed (%tails (cons xs more))))
(define (pair-for-each f xs . more) (for-each (%spread f) (%tails (cons xs more))))

(define (unfold done? element next seed . tail)
  (let loop ((seed seed) (made '()))
    (if (done? seed)
        (append-reverse made (if (null? tail) '() ((car tail) seed)))
        (let ((made (cons (element seed) made))) (loop (next seed) made)))))

(define (unfold-right done? element next seed . tail)
  (do ((made (%optional tail '()) (cons (element seed) made)) (seed seed (next seed))) ((done? seed) made)))

(define map-in-order map)
(define (append-map f . lists) (concatenate (apply map f lists)))
(define (filter-map f . lists) (filter values (apply map f lists)))
(define (count holds? . lists) (length (apply filter-map holds? lists)))

;;; Filters and searches

(define (filter keep? xs)
  (cond ((null? xs) '())
        ((keep? (car xs)) (cons (car xs) (filter keep? (cdr xs))))
        (else (filter keep? (cdr xs)))))

(define (remove drop? xs) (filter (%negation drop?) xs))

(define (partition in? xs)
  (let loop ((xs xs) (in '()) (out '()))
    (cond ((null? xs) (values (reverse in) (reverse out)))
          ((in? (car xs)) (loop (cdr xs) (cons (car xs) in) out))
          (else (loop (cdr xs) in (cons (car xs) out))))))

(define (find-tail wanted? xs) (and (not (null? xs)) (if (wanted? (car xs)) xs (find-tail wanted? (cdr xs)))))
(define (find wanted? xs) (let ((tail (find-tail wanted? xs))) (and tail (car tail))))
(define (drop-while drop? xs) (or (find-tail (%negation drop?) xs) '()))

(define (take-while keep? xs)
  (if (and (not (null? xs)) (keep? (car xs))) (cons (car xs) (take-while keep? (cdr xs))) '()))

(define (span keep? xs) (let ((start (take-while keep? xs))) (values start (list-tail xs (length start)))))
(define (break stop? xs) (span (%negation stop?) xs))

(define any
  (case-lambda
    ((f xs)
     (cond ((null? xs) #f)
           ((null? (cdr xs)) (f (car xs)))
           (else (or (f (car xs)) (any f (cdr xs))))))
    ((f xs . more) (any (%spread f) (apply zip xs more)))))

(define every
  (case-lambda
    ((f xs)
     (cond ((null? xs) #t)
           ((null? (cdr xs)) (f (car xs)))
           (else (and (f (car xs)) (every f (cdr xs))))))
    ((f xs . more) (every (%spread f) (apply zip xs more)))))

(define list-index
  (case-lambda
    ((wanted? xs)
     (let loop ((xs xs) (i 0))
       (and (not (null? xs)) (if (wanted? (car xs)) i (loop (cdr xs) (+ i 1))))))
    ((wanted? xs . more) (list-index (%spread wanted?) (apply zip xs more)))))

;;; Deletion and association lists

(define (%other-than x same)
  (let ((same? (%optional same equal?))) (lambda (y) (not (same? x y)))))

(define (delete x xs . same) (filter (%other-than x same) xs))

(define (delete-duplicates xs . same) (reverse (%adjoin-all (%optional same equal?) '() xs)))

(define (alist-cons key value entries) (cons (cons key value) entries))
(define (alist-copy entries) (map (lambda (e) (if (pair? e) (cons (car e) (cdr e)) e)) entries))

(define (alist-delete key entries . same)
  (let ((other? (%other-than key same))) (filter (lambda (entry) (other? (car entry))) entries)))

;;; Lists as sets

(define (%adjoin-all same? set xs)
  (fold (lambda (x set)
          (if (if (eq? same? equal?) (member x set) (any (lambda (old) (same? old x)) set)) set (cons x set)))
        set xs))

(define (%in-any same? sets) (lambda (x) (any (lambda (set) (member x set same?)) sets)))
(define (%subset? same? xs ys) (and (every (lambda (x) (member x ys same?)) xs) #t))

(define (lset<= same? . sets) (%neighbours? (lambda (xs ys) (%subset? same? xs ys)) sets))
(define (lset= same? . sets)
  (and (apply lset<= same? sets) (apply lset<= (lambda (y x) (same? x y)) (reverse sets))))

(define (lset-adjoin same? set . xs) (%adjoin-all same? set xs))

(define (lset-union same? . sets)
  (fold (lambda (xs set) (if (null? set) xs (%adjoin-all same? set xs))) '() sets))

(define (lset-intersection same? xs . sets)
  (filter (lambda (x) (every (lambda (set) (member x set same?)) sets)) xs))

(define (lset-difference same? xs . sets) (remove (%in-any same? sets) xs))
(define (lset-diff+intersection same? xs . sets) (partition (%negation (%in-any same? sets)) xs))

(define (lset-xor same? . sets)
  (reduce (lambda (ys xs) (append-reverse (lset-difference same? ys xs) (lset-difference same? xs ys))) '() sets))

;;; Linear update. SRFI 1 lets these leave their arguments alone, but programs count on the first few.

(define (append! . lists)
  (reduce-right (lambda (xs tail) (if (null? xs) tail (begin (set-cdr! (last-pair xs) tail) xs))) '() lists))

(define (concatenate! lists) (apply append! lists))
(define (take! xs count) (if (= count 0) '() (begin (set-cdr! (list-tail xs (- count 1)) '()) xs)))
(define (drop-right! xs count) (take! xs (%pair-count (list-tail xs count))))
(define (split-at! xs count) (let ((tail (list-tail xs count))) (values (take! xs count) tail)))

(define (%overwrite! xs new)
  (do ((pair xs (cdr pair)) (new new (cdr new))) ((null? new) xs) (set-car! pair (car new))))

(define (map! f xs . more) (%overwrite! xs (apply map f xs more)))

(define (filter! keep? xs)
  (let ((head (cons #f xs)))
    (let loop ((kept head))
      (cond ((null? (cdr kept)) (cdr head))
            ((keep? (cadr kept)) (loop (cdr kept)))
            (else (set-cdr! kept (cddr kept)) (loop kept))))))

(define (remove! drop? xs) (filter! (%negation drop?) xs))
(define (delete! x xs . same) (filter! (%other-than x same) xs))

(define reverse! reverse)
(define append-reverse! append-reverse)
(define append-map! append-map)
(define partition! partition)
(define take-while! take-while)
(define span! span)
(define break! break)
(define delete-duplicates! delete-duplicates)
(define alist-delete! alist-delete)
(define lset-union! lset-union)
(define lset-intersection! lset-intersection)
(define lset-difference! lset-difference)
(define lset-diff+intersection! lset-diff+intersection)
(define lset-xor! lset-xor)
