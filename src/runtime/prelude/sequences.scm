;;; The procedures that call a procedure on each element. None mutates its result, so a continuation may
;;; re-enter them.

(define map
  (case-lambda
    ((f xs)
     (if (pair? xs)
         (cons (f (car xs)) (map f (cdr xs)))
         (if (null? xs) '() (%not-a-list 'map xs))))
    ((f xs ys)
     (if (and (pair? xs) (pair? ys))
         (cons (f (car xs) (car ys)) (map f (cdr xs) (cdr ys)))
         (%ended 'map (list xs ys) '())))
    ((f xs . more) (%map-lists f (cons xs more)))))

(define (%map-lists f lists)
  (if (%all-pairs? lists)
      (cons (apply f (map car lists)) (%map-lists f (map cdr lists)))
      (%ended 'map lists '())))

(define for-each
  (case-lambda
    ((f xs)
     (cond ((pair? xs) (f (car xs)) (for-each f (cdr xs)))
           ((not (null? xs)) (%not-a-list 'for-each xs))))
    ((f xs ys)
     (cond ((and (pair? xs) (pair? ys)) (f (car xs) (car ys)) (for-each f (cdr xs) (cdr ys)))
           (else (%ended 'for-each (list xs ys) (if #f #f)))))
    ((f xs . more) (%for-each-lists f (cons xs more)))))

(define (%for-each-lists f lists)
  (cond ((%all-pairs? lists)
         (apply f (map car lists))
         (%for-each-lists f (map cdr lists)))
        (else (%ended 'for-each lists (if #f #f)))))

(define (%all-pairs? lists)
  (or (null? lists) (and (pair? (car lists)) (%all-pairs? (cdr lists)))))

;; Gives the result, if the lists stopped because one of them is empty.
(define (%ended who lists result)
  (cond ((memq '() lists) result)
        ((pair? (car lists)) (%ended who (cdr lists) result))
        (else (%not-a-list who (car lists)))))

(define (%not-a-list who end)
  (error (string-append (symbol->string who) ": expected a list, but it ends in") end))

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
