;; Threads, channels and generators from call/cc: continuations that keep environments alive.
;; kind: program
;; sizes: small 1, long 3300
(define size 33)

;;; Queues

(define (make-queue) (cons '() '()))
(define (queue-empty? queue) (null? (car queue)))

(define (enqueue! queue item)
  (let ((cell (list item)))
    (if (queue-empty? queue)
        (set-car! queue cell)
        (set-cdr! (cdr queue) cell))
    (set-cdr! queue cell)))

(define (dequeue! queue)
  (let ((item (caar queue)))
    (set-car! queue (cdar queue))
    item))

;;; The scheduler

(define ready (make-queue))
(define switches 0)
(define all-blocked #f)

(define (run-next)
  (set! switches (+ switches 1))
  (if (queue-empty? ready)
      (all-blocked 'done)
      ((dequeue! ready))))

(define (spawn thunk)
  (enqueue! ready (lambda () (thunk) (run-next))))

;; Stops this thread, after handing (park wake) a procedure that restarts it.
(define (suspend park)
  (call-with-current-continuation
   (lambda (resume)
     (park (lambda (value) (enqueue! ready (lambda () (resume value)))))
     (run-next))))

(define (pause) (suspend (lambda (wake) (wake 'resumed))))

(define (run-threads main)
  (call-with-current-continuation
   (lambda (return)
     (set! all-blocked return)
     (spawn main)
     (run-next))))

;;; Channels with no buffer: a sender waits for a receiver, and the reverse.

(define (make-channel) (cons (make-queue) (make-queue)))
(define (senders channel) (car channel))
(define (receivers channel) (cdr channel))

(define (put! channel value)
  (if (queue-empty? (receivers channel))
      (suspend (lambda (wake) (enqueue! (senders channel) (cons value wake))))
      ((dequeue! (receivers channel)) value)))

(define (take! channel)
  (if (queue-empty? (senders channel))
      (suspend (lambda (wake) (enqueue! (receivers channel) wake)))
      (let ((sender (dequeue! (senders channel))))
        ((cdr sender) 'sent)
        (car sender))))

;; A channel that (body emit) fills from a thread of its own.
(define (producer body)
  (let ((channel (make-channel)))
    (spawn (lambda () (body (lambda (value) (put! channel value)))))
    channel))

;;; A sieve with a thread for each prime

(define (without-multiples prime source)
  (producer (lambda (emit)
              (do () (#f)
                (let ((n (take! source)))
                  (if (> (remainder n prime) 0) (emit n)))))))

(define (nth-prime n)
  (let sift ((source (producer (lambda (emit) (do ((i 2 (+ i 1))) ((> i 40)) (emit i)))))
             (n n))
    (let ((prime (take! source)))
      (if (= n 1)
          prime
          (sift (without-multiples prime source) (- n 1))))))

;;; A pool of workers that share one channel of jobs

(define (collatz-steps n)
  (let step ((n n) (steps 0))
    (if (= 7 (remainder steps 8)) (pause))
    (cond ((= n 1) steps)
          ((even? n) (step (quotient n 2) (+ steps 1)))
          (else (step (+ (* 3 n) 1) (+ steps 1))))))

;; The results, in the order in which the workers finish them.
(define (pool-map f inputs workers)
  (let ((jobs (producer (lambda (emit) (for-each emit inputs))))
        (results (make-channel)))
    (do ((i 0 (+ i 1)))
        ((= i workers))
      (spawn (lambda () (do () (#f) (put! results (f (take! jobs)))))))
    (let collect ((left (length inputs)) (done '()))
      (if (= left 0)
          (reverse done)
          (collect (- left 1) (cons (take! results) done))))))

;;; Generators, which need no scheduler

(define (make-generator traverse)
  (define return #f)
  (define (emit value)
    (call-with-current-continuation
     (lambda (k)
       (set! resume (lambda () (k 'resumed)))
       (return value))))
  (define (resume)
    (traverse emit)
    (set! resume (lambda () (return 'end)))
    (resume))
  (lambda ()
    (call-with-current-continuation
     (lambda (k)
       (set! return k)
       (resume)))))

(define (leaves tree)
  (make-generator
   (lambda (emit)
     (let visit ((tree tree))
       (cond ((pair? tree) (visit (car tree)) (visit (cdr tree)))
             ((not (null? tree)) (emit tree)))))))

(define (common-fringe a b)
  (let ((next-a (leaves a)) (next-b (leaves b)))
    (let compare ((count 0))
      (let* ((x (next-a)) (y (next-b)))
        (if (and (eqv? x y) (not (eq? x 'end)))
            (compare (+ count 1))
            count)))))

;; The leaves from low up to high, with one part in `bias` on the left.
(define (make-tree low high bias)
  (if (= (+ low 1) high)
      low
      (let ((middle (+ low (max 1 (quotient (- high low) bias)))))
        (cons (make-tree low middle bias) (make-tree middle high bias)))))

;;; Each round runs all three.

(define checksum 0)

(define (note! value)
  (set! checksum (modulo (+ (* checksum 31) value) 1000003)))

(do ((round 1 (+ round 1)))
    ((> round size))
  (let ((k (modulo round 4)))
    (run-threads
     (lambda ()
       (spawn (lambda () (note! (nth-prime (+ 5 k)))))
       (for-each note! (pool-map collatz-steps (list 7 (+ 9 k) 18 6 25) 3))))
    (note! (common-fringe (make-tree 0 (+ 20 k) 2) (make-tree 0 22 5)))))

(display "checksum: ") (display checksum) (newline)
(display "switches: ") (display switches) (newline)
