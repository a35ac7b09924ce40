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

(define (vector-map f . vectors)
  (list->vector (apply map f (map vector->list vectors))))

(define (string-map f . strings)
  (list->string (apply map f (map string->list strings))))

(define vector-for-each
  (case-lambda
    ((f v) (do ((i 0 (+ i 1))) ((= i (vector-length v))) (f (vector-ref v i))))
    ((f . vectors) (apply for-each f (map vector->list vectors)))))

(define (string-for-each f . strings)
  (apply for-each f (map string->list strings)))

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
