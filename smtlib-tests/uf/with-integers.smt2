(declare-fun f (Int) Int)
(declare-const x Int)
(assert (<= 1 x 3))
(assert (distinct (f x) (f 1) (f 3)))
(check-sat)
;> sat
(get-value (x))
;> ((x 2))
(check-sat-assuming ((distinct (f x) (f 2))))
;> unsat
