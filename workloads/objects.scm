;; A workshop simulated by message-passing objects: long-lived closures over assigned variables.
;; kind: program
;; sizes: small 1, long 3500
(define size 35)

;;; An object maps a message to a method. Methods take the receiver first, so
;;; that an inherited method reaches the overriding ones.

(define (send object message . arguments)
  (apply (object message) object arguments))

(define (make-named name)
  (lambda (message)
    (case message
      ((name) (lambda (self) name))
      (else (error "message not understood" name message)))))

(define (make-dice seed)
  (let ((parent (make-named 'dice)))
    (lambda (message)
      (case message
        ((roll) (lambda (self low high)
                  (set! seed (modulo (* seed 48271) 2147483647))
                  (+ low (modulo seed (+ 1 (- high low))))))
        (else (parent message))))))

(define (make-queue)
  (let ((parent (make-named 'queue)) (front '()) (back '()) (count 0))
    (lambda (message)
      (case message
        ((length) (lambda (self) count))
        ((empty?) (lambda (self) (= count 0)))
        ((put!) (lambda (self item)
                  (set! count (+ count 1))
                  (set! back (cons item back))))
        ((take!) (lambda (self)
                   (if (null? front)
                       (begin (set! front (reverse back)) (set! back '())))
                   (let ((item (car front)))
                     (set! count (- count 1))
                     (set! front (cdr front))
                     item)))
        (else (parent message))))))

;; Runs actions in the order of their times.
(define (make-clock)
  (let ((parent (make-named 'clock)) (now 0) (events '()))
    (define (insert event events)
      (if (or (null? events) (< (car event) (caar events)))
          (cons event events)
          (cons (car events) (insert event (cdr events)))))
    (lambda (message)
      (case message
        ((now) (lambda (self) now))
        ((after!) (lambda (self wait action)
                    (set! events (insert (cons (+ now wait) action) events))))
        ((run!) (lambda (self)
                  (do () ((null? events))
                    (let ((event (car events)))
                      (set! events (cdr events))
                      (set! now (car event))
                      ((cdr event))))))
        (else (parent message))))))

(define (make-job started)
  (let ((parent (make-named 'job)) (faults 0))
    (lambda (message)
      (case message
        ((age) (lambda (self now) (- now started)))
        ((faults) (lambda (self) faults))
        ((fault!) (lambda (self) (set! faults (+ faults 1))))
        (else (parent message))))))

;;; Stations work on one job at a time and pass it on.

(define (make-station name clock dice fastest slowest next)
  (let ((parent (make-named name)) (waiting (make-queue)) (busy? #f) (served 0))
    (define (begin-work! self job)
      (set! busy? #t)
      (send clock 'after! (send self 'duration job)
            (lambda ()
              (set! busy? #f)
              (set! served (+ served 1))
              (if (not (send waiting 'empty?))
                  (begin-work! self (send waiting 'take!)))
              (send self 'finish! job))))
    (lambda (message)
      (case message
        ((accept!) (lambda (self job)
                     (if busy? (send waiting 'put! job) (begin-work! self job))))
        ((duration) (lambda (self job) (send dice 'roll fastest slowest)))
        ((finish!) (lambda (self job) (send next 'accept! job)))
        ((load) (lambda (self) (+ (send waiting 'length) (if busy? 1 0))))
        ((served) (lambda (self) served))
        (else (parent message))))))

;; A station that sends one job in five back, and is quicker the second time.
(define (make-inspector name clock dice next)
  (let ((parent (make-station name clock dice 3 7 next)) (rework #f))
    (lambda (message)
      (case message
        ((rework-at!) (lambda (self station) (set! rework station)))
        ((duration) (lambda (self job)
                      (if (> (send job 'faults) 0)
                          2
                          ((parent 'duration) self job))))
        ((finish!) (lambda (self job)
                     (cond ((= 1 (send dice 'roll 1 5))
                            (send job 'fault!)
                            (send rework 'accept! job))
                           (else ((parent 'finish!) self job)))))
        (else (parent message))))))

(define (make-dispatcher stations)
  (let ((parent (make-named 'dispatcher)))
    (define (least-loaded best others)
      (cond ((null? others) best)
            ((< (send (car others) 'load) (send best 'load))
             (least-loaded (car others) (cdr others)))
            (else (least-loaded best (cdr others)))))
    (lambda (message)
      (case message
        ((accept!) (lambda (self job)
                     (send (least-loaded (car stations) (cdr stations)) 'accept! job)))
        (else (parent message))))))

(define (make-store clock)
  (let ((parent (make-named 'store)) (jobs 0) (total-age 0) (faults 0))
    (lambda (message)
      (case message
        ((accept!) (lambda (self job)
                     (set! jobs (+ jobs 1))
                     (set! total-age (+ total-age (send job 'age (send clock 'now))))
                     (set! faults (+ faults (send job 'faults)))))
        ((summary) (lambda (self) (list 'jobs jobs 'time total-age 'faults faults)))
        (else (parent message))))))

;;; A saw feeds two lathes, which feed an inspector. Ten jobs for each unit of size.

(let* ((clock (make-clock))
       (dice (make-dice 2024))
       (store (make-store clock))
       (inspector (make-inspector 'inspector clock dice store))
       (lathes (list (make-station 'old-lathe clock dice 10 18 inspector)
                     (make-station 'new-lathe clock dice 6 12 inspector)))
       (turning (make-dispatcher lathes))
       (saw (make-station 'saw clock dice 4 10 turning)))
  (send inspector 'rework-at! turning)
  (let arrive ((remaining (* 10 size)))
    (if (> remaining 0)
        (send clock 'after! (send dice 'roll 1 17)
              (lambda ()
                (send saw 'accept! (make-job (send clock 'now)))
                (arrive (- remaining 1))))))
  (send clock 'run!)
  (display "closed at: ") (display (send clock 'now)) (newline)
  (display (send store 'summary)) (newline)
  (display (map (lambda (station) (list (send station 'name) (send station 'served)))
                (cons saw (cons inspector lathes))))
  (newline))
