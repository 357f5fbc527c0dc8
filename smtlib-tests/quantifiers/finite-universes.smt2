; A sort may have to be finite.
(declare-sort U 0)
(declare-const a U)
(declare-const b U)
(assert (forall ((x U)) (or (= x a) (= x b))))
(check-sat-assuming ((forall ((x U)) (exists ((y U)) (distinct x y)))))
;> sat
(check-sat-assuming ((exists ((x U) (y U) (z U)) (distinct x y z))))
;> unsat
