;;; The procedures that call a procedure on each element, but for map and for-each, which the machine runs.
;;; None mutates its result, so a continuation may re-enter them.

(define vector-map
  (case-lambda
    ((f v) (list->vector (map f (vector->list v))))
    ((f v . more) (list->vector (apply map f (vector->list v) (map vector->list more))))))

(define string-map
  (case-lambda
    ((f s) (list->string (map f (string->list s))))
    ((f s . more) (list->string (apply map f (string->list s) (map string->list more))))))

(define vector-for-each
  (case-lambda
    ((f v) (%vector-for-each f v 0))
    ((f v . more) (apply for-each f (vector->list v) (map vector->list more)))))

(define (%vector-for-each f v i)
  (when (< i (vector-length v))
    (f (vector-ref v i))
    (%vector-for-each f v (+ i 1))))

(define string-for-each
  (case-lambda
    ((f s) (for-each f (string->list s)))
    ((f s . more) (apply for-each f (string->list s) (map string->list more)))))

(define member
  (case-lambda
    ((x xs) (%member x xs))
    ((x xs same?) (and (not (null? xs)) (if (same? x (car xs)) xs (member x (cdr xs) same?))))))

(define assoc
  (case-lambda
    ((x entries) (%assoc x entries))
    ((x entries same?)
     (and (not (null? entries))
          (if (same? x (caar entries)) (car entries) (assoc x (cdr entries) same?))))))
