;; files: comlist mwexpand macwork mwdenote mwsynrul
(macwork:expand '(define-syntax swap! (syntax-rules () ((swap! a b) ((lambda (t) (set! a b) (set! b t)) a)))))
(show (macwork:expand '(lambda (t u) (swap! t u))))
