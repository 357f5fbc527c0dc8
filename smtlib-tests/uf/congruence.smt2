(declare-sort U 0)
(declare-fun f (U) U)
(declare-const a U)
(define-fun twice ((x U)) U (f (f x)))
(assert (= (f (twice a)) a))
(assert (distinct (f a) a))
(check-sat)
;> sat
(assert (= (f (twice (twice a))) a))
(check-sat)
;> unsat
