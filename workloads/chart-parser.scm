;; An Earley chart parser as one large procedure: local definitions that share many variables.
;; kind: program
;; sizes: small 1, long 1400
(define size 14)

;;; An ambiguous grammar. A symbol with no rule is a part of speech.

(define grammar
  '((sentence (noun-phrase verb-phrase))
    (noun-phrase (pronoun)
                 (article nominal)
                 (noun-phrase modifier))
    (nominal (noun)
             (adjective nominal))
    (verb-phrase (verb noun-phrase)
                 (verb-phrase modifier))
    (modifier (preposition noun-phrase))))

(define lexicon
  '((pronoun she they we)
    (article a the every)
    (adjective old green quiet)
    (noun boat saw hill duck rope watch)
    (verb saw duck watch mend)
    (preposition on with near)))

;;; An item is a rule in progress: its head, the symbols still to be found, the
;;; position where it began, and the ways in which it came about.

(define (make-item head remaining origin) (vector head remaining origin '() #f))
(define (item-head item) (vector-ref item 0))
(define (item-remaining item) (vector-ref item 1))
(define (item-origin item) (vector-ref item 2))
(define (item-sources item) (vector-ref item 3))
(define (item-count item) (vector-ref item 4))
(define (set-item-count! item count) (vector-set! item 4 count))

(define (add-source! item source)
  (vector-set! item 3 (cons source (item-sources item))))

;; Calls (report parses items tree) with what the chart holds for the words.
(define (parse grammar lexicon start words report)
  (let* ((input (list->vector words))
         (end (vector-length input))
         (chart (make-vector (+ end 1) '()))
         (agenda (make-vector (+ end 1) '()))
         (items-made 0))

    (define (find-item position head remaining origin)
      (let search ((items (vector-ref chart position)))
        (cond ((null? items) #f)
              ((let ((item (car items)))
                 (and (eq? (item-head item) head)
                      (eq? (item-remaining item) remaining)
                      (= (item-origin item) origin)))
               (car items))
              (else (search (cdr items))))))

    (define (intern! position head remaining origin)
      (or (find-item position head remaining origin)
          (let ((item (make-item head remaining origin)))
            (set! items-made (+ items-made 1))
            (vector-set! chart position (cons item (vector-ref chart position)))
            (vector-set! agenda position (cons item (vector-ref agenda position)))
            item)))

    ;; Moves the dot over a child, which is a word or a finished item.
    (define (advance! position item child)
      (add-source! (intern! position
                            (item-head item)
                            (cdr (item-remaining item))
                            (item-origin item))
                   (cons item child)))

    (define (predict! position rule)
      (for-each (lambda (body) (intern! position (car rule) body position))
                (cdr rule)))

    (define (scan! position item category)
      (if (< position end)
          (let ((word (vector-ref input position)))
            (if (memq word (cdr (assq category lexicon)))
                (advance! (+ position 1) item word)))))

    (define (complete! position finished)
      (let ((head (item-head finished)))
        (for-each (lambda (waiting)
                    (let ((remaining (item-remaining waiting)))
                      (if (and (pair? remaining) (eq? (car remaining) head))
                          (advance! position waiting finished))))
                  (vector-ref chart (item-origin finished)))))

    (define (process! position item)
      (let ((remaining (item-remaining item)))
        (cond ((null? remaining) (complete! position item))
              ((assq (car remaining) grammar)
               => (lambda (rule) (predict! position rule)))
              (else (scan! position item (car remaining))))))

    (define (count-parses node)
      (cond ((symbol? node) 1)
            ((null? (item-sources node)) 1)
            ((item-count node))
            (else
             (do ((sources (item-sources node) (cdr sources))
                  (count 0 (+ count (* (count-parses (caar sources))
                                       (count-parses (cdar sources))))))
                 ((null? sources) (set-item-count! node count) count)))))

    (define (one-tree node)
      (if (symbol? node)
          node
          (let collect ((item node) (children '()))
            (cond ((pair? (item-sources item))
                   (let ((source (car (item-sources item))))
                     (collect (car source) (cons (one-tree (cdr source)) children))))
                  ((null? (cdr children)) (car children))
                  (else children)))))

    (predict! 0 (assq start grammar))
    (do ((position 0 (+ position 1)))
        ((> position end))
      (let drain ()
        (let ((pending (vector-ref agenda position)))
          (if (pair? pending)
              (begin
                (vector-set! agenda position (cdr pending))
                (process! position (car pending))
                (drain))))))
    (let ((root (find-item end start '() 0)))
      (if root
          (report (count-parses root) items-made (one-tree root))
          (report 0 items-made '())))))

;;; Each round parses a sentence with two to four trailing modifiers.

(define (word-for category n)
  (let ((words (cdr (assq category lexicon))))
    (list-ref words (modulo n (length words)))))

(define (make-sentence n)
  (define (phrase k)
    (if (even? k)
        (list (word-for 'article k) (word-for 'noun k))
        (list (word-for 'article k) (word-for 'adjective n) (word-for 'noun k))))
  (let extend ((k (+ 2 (modulo n 3))) (tail '()))
    (if (= k 0)
        `(,(word-for 'pronoun n) ,(word-for 'verb n) ,@(phrase n) ,@tail)
        (extend (- k 1) `(,(word-for 'preposition k) ,@(phrase (+ n k)) ,@tail)))))

(let loop ((round 1) (total-parses 0) (total-items 0) (latest '()))
  (if (<= round size)
      (parse grammar lexicon 'sentence (make-sentence round)
             (lambda (parses items tree)
               (loop (+ round 1) (+ total-parses parses) (+ total-items items) tree)))
      (begin
        (display "parses: ") (display total-parses) (newline)
        (display "items: ") (display total-items) (newline)
        (display "last tree: ") (display latest) (newline))))
