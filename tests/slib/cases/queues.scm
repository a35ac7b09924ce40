;; files: comlist record queue priorque
(define queue (make-queue))
(define heap (make-heap <))
(for-each (lambda (n) (enqueue! queue n) (heap-insert! heap n)) (scrambled 25))
(do ((i 0 (+ i 1))) ((= i 5))
  (show (list (dequeue! queue) (heap-extract-max! heap))))
(show (list (heap-length heap) (queue-rear queue)))
