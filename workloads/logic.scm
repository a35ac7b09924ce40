;; Relational programming with interleaved search: goals and suspended streams are closures.
;; kind: program
;; sizes: small 1, long 1200
(define size 12)

;;; Logic variables and substitutions

(define (make-var index) (vector index))
(define (var? term) (vector? term))

(define (walk term substitution)
  (let ((binding (and (var? term) (assq term substitution))))
    (if binding (walk (cdr binding) substitution) term)))

(define (walk-deeply term substitution)
  (let ((term (walk term substitution)))
    (if (pair? term)
        (cons (walk-deeply (car term) substitution)
              (walk-deeply (cdr term) substitution))
        term)))

(define (unify a b substitution)
  (let ((a (walk a substitution)) (b (walk b substitution)))
    (cond ((eqv? a b) substitution)
          ((var? a) (cons (cons a b) substitution))
          ((var? b) (cons (cons b a) substitution))
          ((and (pair? a) (pair? b))
           (let ((extended (unify (car a) (car b) substitution)))
             (and extended (unify (cdr a) (cdr b) extended))))
          (else #f))))

;;; A stream of answers is empty, a pair, or a procedure that resumes the search.

(define (interleave left right)
  (cond ((null? left) right)
        ((procedure? left) (lambda () (interleave right (left))))
        (else (cons (car left) (interleave (cdr left) right)))))

(define (flat-map goal answers)
  (cond ((null? answers) '())
        ((procedure? answers) (lambda () (flat-map goal (answers))))
        (else (interleave (goal (car answers)) (flat-map goal (cdr answers))))))

(define (take-answers limit answers)
  (cond ((or (= limit 0) (null? answers)) '())
        ((procedure? answers) (take-answers limit (answers)))
        (else (cons (car answers) (take-answers (- limit 1) (cdr answers))))))

;;; A goal maps a substitution to a stream of substitutions.

(define variables-made 0)

(define (== a b)
  (lambda (substitution)
    (let ((extended (unify a b substitution)))
      (if extended (list extended) '()))))

(define (fold-goals join goals)
  (if (null? (cdr goals))
      (car goals)
      (join (car goals) (fold-goals join (cdr goals)))))

(define (all . goals)
  (fold-goals (lambda (now later)
                (lambda (substitution) (flat-map later (now substitution))))
              goals))

(define (one-of . goals)
  (fold-goals (lambda (this that)
                (lambda (substitution)
                  (interleave (this substitution) (that substitution))))
              goals))

(define (new-variables count)
  (do ((i 0 (+ i 1))
       (variables '() (cons (make-var i) variables)))
      ((= i count) variables)
    (set! variables-made (+ variables-made 1))))

;; Suspending here is what lets relations be recursive.
(define (fresh count make-goal)
  (lambda (substitution)
    (lambda ()
      ((apply make-goal (new-variables count)) substitution))))

(define (solve limit make-goal)
  (let ((query (make-var 'query)))
    (map (lambda (substitution) (walk-deeply query substitution))
         (take-answers limit ((make-goal query) '())))))

;;; Relations

(define (appendo front back whole)
  (one-of (all (== front '()) (== back whole))
          (fresh 3 (lambda (head tail rest)
                     (all (== front (cons head tail))
                          (== whole (cons head rest))
                          (appendo tail back rest))))))

(define (selecto item items others)
  (one-of (== items (cons item others))
          (fresh 3 (lambda (head tail rest)
                     (all (== items (cons head tail))
                          (== others (cons head rest))
                          (selecto item tail rest))))))

(define (membero item items)
  (fresh 1 (lambda (others) (selecto item items others))))

(define (permuteo items permuted)
  (one-of (all (== items '()) (== permuted '()))
          (fresh 3 (lambda (head tail others)
                     (all (== permuted (cons head tail))
                          (selecto head items others)
                          (permuteo others tail))))))

(define (left-ofo left right items)
  (fresh 2 (lambda (before after)
             (appendo before (cons left (cons right after)) items))))

;; Three boats lie side by side. Each is (colour skipper cargo).
(define (harbouro boats)
  (fresh 9 (lambda (a b c d e f g h i)
             (all (== boats (list (list 'red a b) c d))
                  (left-ofo (list e 'ada f) (list 'green g 'salt) boats)
                  (membero (list 'blue 'ben h) boats)
                  (membero (list i 'cy 'salt) boats)
                  (== h 'tea)
                  (== f 'rope)))))

;;; Each round asks three questions.

(define (range from count)
  (if (= count 0) '() (cons from (range (+ from 1) (- count 1)))))

(define (digest checksum numbers)
  (if (null? numbers)
      checksum
      (digest (modulo (+ (* checksum 31) (car numbers)) 1000003) (cdr numbers))))

(define (prefixes items)
  (solve 10 (lambda (q) (fresh 1 (lambda (back) (appendo q back items))))))

(define (permutations items)
  (solve 10 (lambda (q) (permuteo items q))))

(let loop ((round 1) (checksum 0) (boats '()))
  (if (<= round size)
      (let ((lists (append (prefixes (range round 5)) (permutations (range round 3)))))
        (loop (+ round 1) (digest checksum (apply append lists)) (solve 2 harbouro)))
      (begin
        (display "checksum: ") (display checksum) (newline)
        (display "variables: ") (display variables-made) (newline)
        (display "boats: ") (display boats) (newline))))
