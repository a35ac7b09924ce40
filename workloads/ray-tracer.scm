;; A ray tracer: floating-point arithmetic in long let* chains.
;; kind: program
;; sizes: small 1, long 960
(define size 10)

;;; Vectors in space

(define (vx v) (vector-ref v 0))
(define (vy v) (vector-ref v 1))
(define (vz v) (vector-ref v 2))

(define (v+ a b)
  (vector (+ (vx a) (vx b)) (+ (vy a) (vy b)) (+ (vz a) (vz b))))

(define (v- a b)
  (vector (- (vx a) (vx b)) (- (vy a) (vy b)) (- (vz a) (vz b))))

(define (scale k v)
  (vector (* k (vx v)) (* k (vy v)) (* k (vz v))))

(define (dot a b)
  (+ (* (vx a) (vx b)) (* (vy a) (vy b)) (* (vz a) (vz b))))

(define (unit v) (scale (/ 1.0 (sqrt (dot v v))) v))

(define (reflect direction normal)
  (v- direction (scale (* 2.0 (dot direction normal)) normal)))

;;; A shape knows how far along a ray it is hit, its normal and its shade at a
;;; point, and how much it mirrors.

(define epsilon 0.0001)

(define (make-shape distance normal shade mirror)
  (vector distance normal shade mirror))

(define (shape-distance shape origin direction)
  ((vector-ref shape 0) origin direction))

(define (shape-normal shape point) ((vector-ref shape 1) point))
(define (shape-shade shape point) ((vector-ref shape 2) point))
(define (shape-mirror shape) (vector-ref shape 3))

(define (sphere centre radius shade mirror)
  (make-shape
   (lambda (origin direction)
     (let* ((offset (v- centre origin))
            (along (dot offset direction))
            (gap (- (dot offset offset) (* along along)))
            (inside (- (* radius radius) gap)))
       (and (> inside 0.0)
            (let* ((half-chord (sqrt inside))
                   (near (- along half-chord))
                   (far (+ along half-chord)))
              (cond ((> near epsilon) near)
                    ((> far epsilon) far)
                    (else #f))))))
   (lambda (point) (scale (/ 1.0 radius) (v- point centre)))
   (lambda (point) shade)
   mirror))

(define (chequered-floor height light dark)
  (let ((up (vector 0.0 1.0 0.0)))
    (make-shape
     (lambda (origin direction)
       (and (< (vy direction) (- epsilon))
            (let ((distance (/ (- height (vy origin)) (vy direction))))
              (and (> distance epsilon) distance))))
     (lambda (point) up)
     (lambda (point)
       (if (even? (inexact->exact (+ (floor (vx point)) (floor (vz point)))))
           light
           dark))
     0.0)))

;;; The scene

(define shapes
  (list (sphere (vector -1.1 0.0 4.0) 1.0 0.9 0.3)
        (sphere (vector 1.2 0.2 4.6) 1.2 0.5 0.6)
        (sphere (vector 0.1 -0.6 2.9) 0.4 1.0 0.0)
        (chequered-floor -1.0 0.9 0.3)))

;; Each lamp is its position and its strength.
(define lamps
  (list (cons (vector -5.0 6.0 -1.0) 0.7)
        (cons (vector 4.0 3.0 0.5) 0.4)))

(define eye (vector 0.03 0.21 0.0))
(define ambient 0.08)

;;; Tracing

(define rays 0)

(define (nearest-hit origin direction on-hit on-miss)
  (set! rays (+ rays 1))
  (let search ((shapes shapes) (best #f) (best-distance 0.0))
    (cond ((pair? shapes)
           (let ((distance (shape-distance (car shapes) origin direction)))
             (if (and distance (or (not best) (< distance best-distance)))
                 (search (cdr shapes) (car shapes) distance)
                 (search (cdr shapes) best best-distance))))
          (best (on-hit best best-distance))
          (else (on-miss)))))

(define (lamp-light lamp point normal mirrored)
  (let* ((towards (unit (v- (car lamp) point)))
         (facing (dot normal towards)))
    (if (<= facing 0.0)
        0.0
        (nearest-hit point towards
                     (lambda (shape distance) 0.0)
                     (lambda ()
                       (let* ((glint (max 0.0 (dot mirrored towards)))
                              (squared (* glint glint))
                              (highlight (* 0.3 squared squared squared)))
                         (* (cdr lamp) (+ facing highlight))))))))

(define (brightness origin direction bounces)
  (nearest-hit
   origin direction
   (lambda (shape distance)
     (let* ((point (v+ origin (scale distance direction)))
            (normal (shape-normal shape point))
            (mirrored (reflect direction normal))
            (light (do ((lamps lamps (cdr lamps))
                        (sum ambient
                             (+ sum (lamp-light (car lamps) point normal mirrored))))
                       ((null? lamps) sum)))
            (own (* light (shape-shade shape point)))
            (mirror (shape-mirror shape)))
       (if (and (> mirror 0.0) (> bounces 0))
           (+ (* (- 1.0 mirror) own)
              (* mirror (brightness point mirrored (- bounces 1))))
           own)))
   (lambda () (+ 0.15 (* 0.2 (vy direction))))))

;;; The picture is `size` rows of a fixed width, in 256 shades of grey.

(define width 24)

(define (pixel row column)
  (let* ((x (- (/ (+ column 0.5) width) 0.5))
         (y (- 0.25 (* 0.7 (/ (+ row 0.5) size))))
         (value (brightness eye (unit (vector (* 1.3 x) y 1.0)) 3)))
    (inexact->exact (round (* 255.0 (min 1.0 (max 0.0 value)))))))

(define histogram (make-vector 8 0))
(define total 0)

(do ((row 0 (+ row 1)))
    ((= row size))
  (do ((column 0 (+ column 1)))
      ((= column width))
    (let* ((grey (pixel row column))
           (bin (quotient grey 32)))
      (set! total (+ total grey))
      (vector-set! histogram bin (+ (vector-ref histogram bin) 1)))))

(display "rays: ") (display rays) (newline)
(display "sum of pixels: ") (display total) (newline)
(display "histogram: ") (display histogram) (newline)
