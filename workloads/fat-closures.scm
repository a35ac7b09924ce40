;; Many closures with 40 free variables each, of which one call reads only a few.
;; kind: stress
;; sizes: small 1, long 8800
(define size 88)

(define (make-handlers seed)
  (let ((x0 (+ seed 436)) (x1 (+ seed 912)) (x2 (+ seed 932)) (x3 (+ seed 978))
        (x4 (+ seed 10)) (x5 (+ seed 26)) (x6 (+ seed 48)) (x7 (+ seed 262))
        (x8 (+ seed 578)) (x9 (+ seed 917)) (x10 (+ seed 509)) (x11 (+ seed 307))
        (x12 (+ seed 942)) (x13 (+ seed 549)) (x14 (+ seed 792)) (x15 (+ seed 319))
        (x16 (+ seed 551)) (x17 (+ seed 634)) (x18 (+ seed 447)) (x19 (+ seed 529))
        (x20 (+ seed 845)) (x21 (+ seed 529)) (x22 (+ seed 744)) (x23 (+ seed 701))
        (x24 (+ seed 440)) (x25 (+ seed 398)) (x26 (+ seed 475)) (x27 (+ seed 366))
        (x28 (+ seed 41)) (x29 (+ seed 608)) (x30 (+ seed 692)) (x31 (+ seed 359))
        (x32 (+ seed 463)) (x33 (+ seed 970)) (x34 (+ seed 10)) (x35 (+ seed 692))
        (x36 (+ seed 69)) (x37 (+ seed 537)) (x38 (+ seed 234)) (x39 (+ seed 101))
        (x40 (+ seed 419)) (x41 (+ seed 383)) (x42 (+ seed 512)) (x43 (+ seed 410))
        (x44 (+ seed 664)) (x45 (+ seed 574)) (x46 (+ seed 950)) (x47 (+ seed 587))
        (x48 (+ seed 157)) (x49 (+ seed 900)) (x50 (+ seed 192)) (x51 (+ seed 987))
        (x52 (+ seed 431)) (x53 (+ seed 498)) (x54 (+ seed 411)) (x55 (+ seed 450))
        (x56 (+ seed 785)) (x57 (+ seed 639)) (x58 (+ seed 920)) (x59 (+ seed 601))
        (x60 (+ seed 351)) (x61 (+ seed 708)) (x62 (+ seed 542)) (x63 (+ seed 764)))
    (lambda (request)
      (list
       (lambda (brief?)
         (if brief?
             (+ request x11 x10 x23)
             (+ x20 x61 x4 x52 x19 x32 x63 x7 x41 x18 x44 x21 x55 x26 x40 x62 x33 x51
                x48 x13 x42 x12 x47 x54 x3 x6 x22 x2 x38 x0 x25 x31 x9 x34 x27 x17 x29)))
       (lambda (brief?)
         (if brief?
             (+ request x38 x25 x53)
             (+ x6 x37 x0 x42 x1 x12 x11 x31 x49 x35 x36 x17 x41 x34 x32 x9 x50 x55 x26
                x63 x7 x45 x10 x33 x46 x60 x56 x51 x4 x48 x30 x16 x15 x57 x14 x19 x13)))
       (lambda (brief?)
         (if brief?
             (+ request x7 x41 x0)
             (+ x43 x49 x37 x20 x9 x45 x15 x22 x17 x10 x2 x52 x40 x6 x58 x4 x53 x12 x28
                x39 x24 x1 x3 x14 x25 x50 x42 x38 x54 x32 x63 x62 x5 x18 x34 x51 x61)))
       (lambda (brief?)
         (if brief?
             (+ request x58 x19 x26)
             (+ x38 x16 x56 x31 x4 x15 x43 x24 x54 x45 x37 x14 x61 x62 x25 x51 x57 x1
                x55 x5 x11 x10 x22 x53 x40 x0 x18 x46 x23 x7 x39 x17 x27 x12 x30 x28 x20)))
       (lambda (brief?)
         (if brief?
             (+ request x8 x61 x7)
             (+ x27 x52 x58 x22 x35 x15 x24 x12 x29 x18 x57 x55 x60 x2 x17 x42 x1 x21 x9
                x49 x63 x5 x53 x46 x34 x40 x28 x59 x41 x10 x11 x30 x6 x23 x38 x26 x20)))
       (lambda (brief?)
         (if brief?
             (+ request x26 x19 x60)
             (+ x30 x32 x13 x14 x54 x28 x43 x8 x45 x16 x38 x55 x37 x23 x34 x15 x25 x50
                x59 x58 x53 x7 x42 x5 x46 x17 x24 x1 x9 x62 x0 x12 x22 x2 x49 x48 x36)))
       (lambda (brief?)
         (if brief?
             (+ request x29 x20 x12)
             (+ x42 x57 x6 x4 x35 x23 x51 x32 x48 x19 x61 x59 x45 x54 x5 x14 x18 x8 x25
                x44 x22 x60 x63 x43 x17 x11 x1 x55 x40 x26 x0 x21 x53 x28 x52 x7 x50)))
       (lambda (brief?)
         (if brief?
             (+ request x45 x57 x40)
             (+ x6 x11 x18 x7 x17 x38 x46 x14 x63 x43 x2 x25 x50 x55 x10 x27 x12 x19 x9
                x24 x48 x35 x51 x59 x36 x53 x31 x33 x16 x52 x21 x30 x58 x37 x0 x3 x41)))
       (lambda (brief?)
         (if brief?
             (+ request x36 x57 x2)
             (+ x56 x54 x37 x38 x44 x3 x15 x43 x7 x61 x50 x20 x13 x22 x5 x26 x60 x25 x39
                x14 x17 x33 x46 x47 x27 x28 x21 x32 x35 x55 x34 x58 x6 x48 x30 x16 x24)))
       (lambda (brief?)
         (if brief?
             (+ request x16 x31 x48)
             (+ x12 x2 x44 x52 x51 x35 x63 x11 x34 x10 x49 x40 x15 x57 x54 x61 x3 x56
                x22 x42 x26 x5 x60 x19 x8 x36 x62 x30 x45 x32 x0 x46 x41 x14 x4 x20 x53)))
       (lambda (brief?)
         (if brief?
             (+ request x38 x8 x56)
             (+ x45 x9 x37 x36 x15 x21 x40 x52 x7 x35 x27 x48 x10 x43 x42 x59 x63 x29
                x25 x13 x53 x18 x0 x23 x31 x41 x2 x3 x17 x19 x6 x33 x22 x60 x14 x47 x5)))
       (lambda (brief?)
         (if brief?
             (+ request x41 x28 x29)
             (+ x36 x23 x18 x10 x35 x4 x2 x0 x61 x48 x31 x5 x47 x45 x21 x60 x16 x6 x63
                x50 x27 x42 x12 x34 x20 x53 x22 x49 x58 x44 x51 x7 x54 x55 x59 x56 x25)))))))

;; Every request makes all twelve handlers; one request in eight is read in full.
(define (serve seed)
  (let ((handlers-for (make-handlers seed)))
    (do ((request 0 (+ request 1))
         (total 0 (let call ((handlers (handlers-for request)) (total total))
                    (if (null? handlers)
                        total
                        (call (cdr handlers) (+ total ((car handlers) (> request 0))))))))
        ((= request 8) total))))

(let loop ((round 1) (checksum 0))
  (if (<= round size)
      (loop (+ round 1) (modulo (+ (* checksum 31) (serve round)) 1000003))
      (begin (display "checksum: ") (display checksum) (newline))))
