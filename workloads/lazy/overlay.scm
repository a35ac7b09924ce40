;; A package set as the fixed point of overlays, as in Nix: most thunks are never forced.
;; sizes: small 5
(define size 28)

;;; A set is an association list with lazy values. Earlier entries win.

(define (bind name value set) (cons (cons name value) set))

(define (get set name)
  (if (eq? (car (car set)) name)
      (cdr (car set))
      (get (cdr set) name)))

(define (fix f)
  (letrec ((self (f self))) self))

;; An overlay sees the final set and the one beneath it.
(define (extend packages overlay)
  (lambda (final) (overlay final (packages final))))

;; A package stands for the hash of its version and its inputs.
(define (build version a b)
  (modulo (+ (* version 7919) (* a 31) b) 65521))

(define (base final)
  (let ((use (lambda (name) (get final name))))
    (let ((libc (use 'libc)) (cc (use 'cc)) (zlib (use 'zlib)) (tls (use 'tls)))
      (bind 'libc (build 1 0 0)
       (bind 'cc (build 2 libc 0)
        (bind 'zlib (build 3 cc libc)
         (bind 'tls (build 4 cc zlib)
          (bind 'curl (build 5 tls zlib)
           (bind 'git (build 6 (use 'curl) (use 'shell))
            (bind 'shell (build 7 cc libc)
             (bind 'editor (build 8 (use 'shell) (use 'git))
              (bind 'browser (build 9 (use 'browser) tls)
               (bind 'system (build 10 (use 'editor) (use 'curl))
                '())))))))))))))

;; Nothing needs the browser, whose definition would never finish.
(define (patch level)
  (lambda (final previous)
    (let ((old (lambda (name) (get previous name)))
          (cc (get final 'cc)))
      (bind 'tls (build level (old 'tls) cc)
       (bind 'browser (build level (old 'browser) (get final 'tls))
        (bind 'git (if (zero? (remainder level 2))
                       (build level (old 'git) (get final 'zlib))
                       (old 'git))
         previous))))))

(define (with-patches packages count)
  (if (zero? count)
      packages
      (with-patches (extend packages (patch count)) (- count 1))))

(define (sum-of-systems count)
  (if (zero? count)
      0
      (+ (get (fix (with-patches base count)) 'system)
         (sum-of-systems (- count 1)))))

(sum-of-systems size)
