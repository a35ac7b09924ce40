;; A JSON reader from monadic parser combinators: a new closure at almost every step.
;; kind: program
;; sizes: small 1, long 1100
(define size 11)

;;; A parser takes the text and an index. It returns the value and the next
;;; index as a pair, or #f.

(define (succeed value)
  (lambda (text index) (cons value index)))

(define (bind parser continue)
  (lambda (text index)
    (let ((result (parser text index)))
      (and result ((continue (car result)) text (cdr result))))))

(define (either . parsers)
  (lambda (text index)
    (let try ((parsers parsers))
      (and (pair? parsers)
           (or ((car parsers) text index)
               (try (cdr parsers)))))))

(define (satisfy wanted?)
  (lambda (text index)
    (and (< index (string-length text))
         (let ((c (string-ref text index)))
           (and (wanted? c) (cons c (+ index 1)))))))

(define (end-of-text text index)
  (and (= index (string-length text)) (cons 'end index)))

;;; Combinators in terms of those

(define (convert f parser)
  (bind parser (lambda (value) (succeed (f value)))))

(define (keep-right left right)
  (bind left (lambda (ignored) right)))

(define (keep-left left right)
  (bind left (lambda (value) (convert (lambda (ignored) value) right))))

(define (combine f left right)
  (bind left (lambda (a) (bind right (lambda (b) (succeed (f a b)))))))

(define (many parser)
  (either (many1 parser) (succeed '())))

(define (many1 parser)
  (bind parser
        (lambda (head)
          (convert (lambda (tail) (cons head tail)) (many parser)))))

(define (separated parser separator)
  (either (combine cons parser (many (keep-right separator parser)))
          (succeed '())))

(define (between open parser close)
  (keep-right open (keep-left parser close)))

(define (character expected)
  (satisfy (lambda (c) (char=? c expected))))

(define (literal word value)
  (let build ((chars (string->list word)))
    (if (null? chars)
        (succeed value)
        (keep-right (character (car chars)) (build (cdr chars))))))

;;; The grammar. Objects become association lists and arrays vectors.

(define blanks (many (satisfy char-whitespace?)))
(define (token parser) (keep-left parser blanks))
(define (punctuation c) (token (character c)))

(define json-number
  (combine (lambda (sign digits) (* sign (string->number (list->string digits))))
           (either (literal "-" -1) (succeed 1))
           (many1 (satisfy char-numeric?))))

(define json-string
  (let ((escape (keep-right (character #\\)
                            (either (literal "n" #\newline)
                                    (character #\\)
                                    (character #\"))))
        (plain (satisfy (lambda (c) (not (memv c '(#\" #\\)))))))
    (convert list->string
             (between (character #\") (many (either plain escape)) (character #\")))))

(define (json-value text index) (any-value text index))

(define json-array
  (convert list->vector
           (between (punctuation #\[)
                    (separated json-value (punctuation #\,))
                    (character #\]))))

(define json-object
  (let ((field (combine (lambda (key value) (cons (string->symbol key) value))
                        (keep-left (token json-string) (punctuation #\:))
                        json-value)))
    (between (punctuation #\{)
             (separated field (punctuation #\,))
             (character #\}))))

(define any-value
  (token (either json-number
                 json-string
                 json-array
                 json-object
                 (literal "true" #t)
                 (literal "false" #f)
                 (literal "null" 'null))))

(define json-document (between blanks json-value end-of-text))

(define (read-json text)
  (let ((result (json-document text 0)))
    (if result (car result) (error "not JSON" text))))

;;; Each round reads an order and totals it.

(define (order-text n)
  (define (item name quantity price)
    (string-append "{\"name\": \"" name
                   "\", \"quantity\": " (number->string quantity)
                   ", \"price\": " (number->string price) "}"))
  (string-append
   "{\"id\": " (number->string (+ 10000 n))
   ", \"gift\": " (if (even? n) "true" "false")
   ", \"note\": \"ring \\\"twice\\\"\", \"coupon\": null,\n \"items\": ["
   (item "lamp" (+ 1 (modulo n 3)) 1999) ", "
   (item "rug" 1 (+ 4000 (modulo (* n 37) 1000))) ", "
   (item "refund" 1 (- (modulo n 500))) "],\n"
   " \"route\": [[1, 2], [], [3, [4, 5]]]}"))

(define (lookup key object) (cdr (assq key object)))

(define (order-total order)
  (apply +
         (if (lookup 'gift order) 250 0)
         (map (lambda (item) (* (lookup 'quantity item) (lookup 'price item)))
              (vector->list (lookup 'items order)))))

(let loop ((round 1) (total 0) (latest '()))
  (if (<= round size)
      (let ((order (read-json (order-text round))))
        (loop (+ round 1) (+ total (order-total order)) order))
      (begin
        (display "total: ") (display total) (newline)
        (display "last id: ") (display (lookup 'id latest)) (newline)
        (display "note: ") (display (lookup 'note latest)) (newline)
        (display "route: ") (display (lookup 'route latest)) (newline))))
