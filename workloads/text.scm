;; Word counts, line filling, Huffman coding and edit distance: strings, characters and do loops.
;; kind: program
;; sizes: small 1, long 1400
(define size 14)

(define sentences
  '#("The ferry left before the fog had lifted."
     "Nobody on the quay could see the far shore."
     "A bell rang twice, and the gulls went up."
     "The pilot knew the channel by its sound."
     "By noon the water was as flat as a plate."
     "Two children counted the buoys, and lost count."
     "The far shore was only a line of reeds."))

(define (sentence n)
  (vector-ref sentences (modulo n (vector-length sentences))))

;;; Lists

(define (fold-over f total items)
  (if (null? items)
      total
      (fold-over f (f (car items) total) (cdr items))))

(define (merge-sort items before?)
  (define (merge-runs a b)
    (cond ((null? a) b)
          ((null? b) a)
          ((before? (car b) (car a)) (cons (car b) (merge-runs a (cdr b))))
          (else (cons (car a) (merge-runs (cdr a) b)))))
  (let sort-prefix ((items items) (count (length items)))
    (case count
      ((0) '())
      ((1) (list (car items)))
      (else (let ((half (quotient count 2)))
              (merge-runs (sort-prefix items half)
                          (sort-prefix (list-tail items half) (- count half))))))))

;; Each distinct item with the number of times that it occurs.
(define (tally items find)
  (fold-over (lambda (item counts)
               (let ((entry (find item counts)))
                 (cond (entry (set-cdr! entry (+ (cdr entry) 1)) counts)
                       (else (cons (cons item 1) counts)))))
             '()
             items))

;;; Words

(define (lower-case text)
  (let ((result (string-copy text)))
    (do ((i 0 (+ i 1)))
        ((= i (string-length text)) result)
      (string-set! result i (char-downcase (string-ref text i))))))

(define (split text in-word?)
  (let ((end (string-length text)))
    (let scan ((start 0) (i 0) (words '()))
      (cond ((> i end) (reverse words))
            ((and (< i end) (in-word? (string-ref text i)))
             (scan start (+ i 1) words))
            ((= start i) (scan (+ i 1) (+ i 1) words))
            (else (scan (+ i 1) (+ i 1) (cons (substring text start i) words)))))))

(define (words-by-frequency text)
  (map car
       (merge-sort (tally (split (lower-case text) char-alphabetic?) assoc)
                   (lambda (a b)
                     (or (> (cdr a) (cdr b))
                         (and (= (cdr a) (cdr b)) (string<? (car a) (car b))))))))

;;; Filling lines

(define (fill text width)
  (let ((words (split text (lambda (c) (not (char-whitespace? c))))))
    (let next ((line (car words)) (words (cdr words)) (lines '()))
      (cond ((null? words) (reverse (cons line lines)))
            ((< (+ (string-length line) (string-length (car words))) width)
             (next (string-append line " " (car words)) (cdr words) lines))
            (else (next (car words) (cdr words) (cons line lines)))))))

;;; Huffman coding. A tree is a character or a pair of trees.

(define (huffman-tree chars)
  (define (lighter? a b) (< (cdr a) (cdr b)))
  (define (insert node nodes)
    (if (or (null? nodes) (lighter? node (car nodes)))
        (cons node nodes)
        (cons (car nodes) (insert node (cdr nodes)))))
  (let join ((nodes (merge-sort (tally chars assv) lighter?)))
    (if (null? (cdr nodes))
        (caar nodes)
        (let ((a (car nodes)) (b (cadr nodes)))
          (join (insert (cons (cons (car a) (car b)) (+ (cdr a) (cdr b)))
                        (cddr nodes)))))))

(define (encode chars tree)
  (let ((codes (let walk ((tree tree) (code "") (codes '()))
                 (if (char? tree)
                     (cons (cons tree code) codes)
                     (walk (car tree)
                           (string-append code "0")
                           (walk (cdr tree) (string-append code "1") codes))))))
    (fold-over (lambda (c bits) (string-append bits (cdr (assv c codes)))) "" chars)))

(define (decode bits tree)
  (let follow ((i 0) (node tree) (chars '()))
    (cond ((char? node) (follow i tree (cons node chars)))
          ((= i (string-length bits)) (list->string (reverse chars)))
          ((char=? (string-ref bits i) #\0) (follow (+ i 1) (car node) chars))
          (else (follow (+ i 1) (cdr node) chars)))))

(define (compressed-bits text)
  (let* ((chars (string->list text))
         (tree (huffman-tree chars))
         (bits (encode chars tree)))
    (if (string=? (decode bits tree) text)
        (string-length bits)
        (error "decoding changed the text" text))))

;;; Edit distance, keeping one row of the table

(define (edit-distance a b)
  (let* ((columns (string-length b))
         (row (make-vector (+ columns 1) 0)))
    (do ((j 0 (+ j 1)))
        ((> j columns))
      (vector-set! row j j))
    (do ((i 0 (+ i 1)))
        ((= i (string-length a)) (vector-ref row columns))
      (vector-set! row 0 (+ i 1))
      (let across ((j 0) (diagonal i))
        (if (< j columns)
            (let ((above (vector-ref row (+ j 1)))
                  (change (if (char=? (string-ref a i) (string-ref b j)) 0 1)))
              (vector-set! row (+ j 1)
                           (min (+ diagonal change) (+ above 1) (+ (vector-ref row j) 1)))
              (across (+ j 1) above)))))))

(define (closest word candidates)
  (cdr (fold-over (lambda (candidate best)
                    (let ((distance (edit-distance word candidate)))
                      (if (< distance (car best)) (cons distance candidate) best)))
                  (cons (string-length word) word)
                  candidates)))

;;; Each round works on a paragraph of two sentences.

(let loop ((round 1) (bits 0) (letters 0) (lines '()))
  (if (<= round size)
      (let* ((text (string-append (sentence round) " " (sentence (+ 1 (* 3 round)))))
             (words (words-by-frequency text)))
        (loop (+ round 1)
              (+ bits (compressed-bits text))
              (+ letters (string-length (closest "shone" words)))
              (fill text (+ 24 (modulo round 12)))))
      (begin
        (display "bits: ") (display bits) (newline)
        (display "letters in corrections: ") (display letters) (newline)
        (for-each (lambda (line) (display line) (newline)) lines))))
