;; Each live closure was made beside a dead list: linked closures keep all the lists.
;; sizes: 25 50 100 200 400
(define size 25)

(define (count-down n)
  (let build ((i 1) (numbers '()))
    (if (> i n) numbers (build (+ i 1) (cons i numbers)))))

;; The closure uses only `total`, so `size` of them need linear space. With
;; `numbers` they need quadratic space.
(define (make-summary key)
  (let* ((numbers (count-down size))
         (total (+ key (length numbers) (car numbers))))
    (lambda () total)))

(define summaries
  (let collect ((key 0) (done '()))
    (if (= key size) done (collect (+ key 1) (cons (make-summary key) done)))))

(let add ((rest summaries) (sum 0))
  (if (null? rest)
      (begin (display sum) (newline))
      (add (cdr rest) (+ sum ((car rest))))))
