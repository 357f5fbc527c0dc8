; The definition has a solution only if c is 0, and the model is held to that.
;> sat
;> ((c 0))
;> unsat
(declare-const c Int)
(define-fun-rec f ((x Int)) Int (ite (= x 40) (+ (f x) c) x))
(assert (or (= c 7) (= c 0)))
(check-sat)
(get-value (c))
(assert (> c 0))
(check-sat)
