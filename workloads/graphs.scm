;; Shortest paths, spanning trees and strong components: imperative loops over vectors.
;; kind: program
;; sizes: small 1, long 890
(define size 9)

;;; A graph is a vector of lists of edges, each (target . weight).

(define (random-graph vertices edges seed)
  (define (random-below limit)
    (set! seed (modulo (* seed 48271) 2147483647))
    (modulo seed limit))
  (let ((graph (make-vector vertices '())))
    (do ((i 0 (+ i 1)))
        ((= i edges) graph)
      (let* ((from (if (< i vertices) i (random-below vertices)))
             (to (random-below vertices))
             (weight (+ 1 (random-below 50))))
        (vector-set! graph from (cons (cons to weight) (vector-ref graph from)))))))

(define (for-each-edge visit graph from)
  (let next ((edges (vector-ref graph from)))
    (if (pair? edges)
        (begin
          (visit (caar edges) (cdar edges))
          (next (cdr edges))))))

;;; A binary heap of (key . item), with its count in element 0

(define (make-heap capacity) (make-vector (+ capacity 1) 0))
(define (heap-count heap) (vector-ref heap 0))
(define (heap-empty? heap) (= 0 (heap-count heap)))
(define (key-at heap i) (car (vector-ref heap i)))

(define (heap-insert! heap key item)
  (vector-set! heap 0 (+ (heap-count heap) 1))
  (let rise ((i (heap-count heap)))
    (let ((parent (quotient i 2)))
      (if (and (> i 1) (< key (key-at heap parent)))
          (begin
            (vector-set! heap i (vector-ref heap parent))
            (rise parent))
          (vector-set! heap i (cons key item))))))

(define (heap-remove! heap)
  (let* ((least (vector-ref heap 1))
         (moved (vector-ref heap (heap-count heap)))
         (count (- (heap-count heap) 1)))
    (vector-set! heap 0 count)
    (let sink ((i 1))
      (let* ((left (* 2 i))
             (right (+ left 1))
             (child (if (and (<= right count) (< (key-at heap right) (key-at heap left)))
                        right
                        left)))
        (if (and (<= child count) (< (key-at heap child) (car moved)))
            (begin
              (vector-set! heap i (vector-ref heap child))
              (sink child))
            (vector-set! heap i moved))))
    least))

;;; Dijkstra's algorithm: the sum of the distances to all that can be reached

(define (total-distance graph edges source)
  (let ((settled (make-vector (vector-length graph) #f))
        (frontier (make-heap (+ edges 1))))
    (heap-insert! frontier 0 source)
    (let visit ((total 0))
      (if (heap-empty? frontier)
          total
          (let* ((entry (heap-remove! frontier))
                 (distance (car entry))
                 (vertex (cdr entry)))
            (cond ((vector-ref settled vertex) (visit total))
                  (else
                   (vector-set! settled vertex #t)
                   (for-each-edge (lambda (to weight)
                                    (if (not (vector-ref settled to))
                                        (heap-insert! frontier (+ distance weight) to)))
                                  graph vertex)
                   (visit (+ total distance)))))))))

;;; Kruskal's algorithm: the weight of a lightest spanning forest

(define (spanning-weight graph edges)
  (let* ((vertices (vector-length graph))
         (parents (make-vector vertices #f))
         (queue (make-heap edges)))
    (define (root vertex)
      (let ((parent (vector-ref parents vertex)))
        (if parent
            (let ((top (root parent)))
              (vector-set! parents vertex top)
              top)
            vertex)))
    (do ((from 0 (+ from 1)))
        ((= from vertices))
      (for-each-edge (lambda (to weight) (heap-insert! queue weight (cons from to)))
                     graph from))
    (let grow ((trees vertices) (total 0))
      (if (or (= trees 1) (heap-empty? queue))
          total
          (let* ((entry (heap-remove! queue))
                 (a (root (cadr entry)))
                 (b (root (cddr entry))))
            (cond ((= a b) (grow trees total))
                  (else (vector-set! parents a b)
                        (grow (- trees 1) (+ total (car entry))))))))))

;;; Tarjan's algorithm: the sizes of the strongly connected components

(define (component-sizes graph)
  (define vertices (vector-length graph))
  (define next-index 0)
  (define stack '())
  (define sizes '())
  (let ((index (make-vector vertices #f))
        (low (make-vector vertices 0))
        (open (make-vector vertices #f)))
    (define (lower! vertex value)
      (if (< value (vector-ref low vertex))
          (vector-set! low vertex value)))
    (define (close-component! root)
      (let pop ((count 1))
        (let ((vertex (car stack)))
          (set! stack (cdr stack))
          (vector-set! open vertex #f)
          (if (= vertex root)
              (set! sizes (cons count sizes))
              (pop (+ count 1))))))
    (define (explore! vertex)
      (vector-set! index vertex next-index)
      (vector-set! low vertex next-index)
      (vector-set! open vertex #t)
      (set! next-index (+ next-index 1))
      (set! stack (cons vertex stack))
      (for-each-edge (lambda (to weight)
                       (cond ((not (vector-ref index to))
                              (explore! to)
                              (lower! vertex (vector-ref low to)))
                             ((vector-ref open to)
                              (lower! vertex (vector-ref index to)))))
                     graph vertex)
      (if (= (vector-ref low vertex) (vector-ref index vertex))
          (close-component! vertex)))
    (do ((vertex 0 (+ vertex 1)))
        ((= vertex vertices) sizes)
      (if (not (vector-ref index vertex))
          (explore! vertex)))))

;;; Each round studies one random graph.

(define vertex-count 32)
(define edge-count 80)

(let loop ((round 1) (distance 0) (weight 0) (components 0))
  (if (<= round size)
      (let ((graph (random-graph vertex-count edge-count (* round 7919))))
        (loop (+ round 1)
              (+ distance (total-distance graph edge-count 0))
              (+ weight (spanning-weight graph edge-count))
              (+ components (length (component-sizes graph)))))
      (begin
        (display "distance: ") (display distance) (newline)
        (display "spanning weight: ") (display weight) (newline)
        (display "components: ") (display components) (newline))))
