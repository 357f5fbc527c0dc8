; A power whose axioms say nothing of negative exponents.
(declare-fun power (Int Int) Int)
(assert (forall ((b Int)) (= (power b 0) 1)))
(assert (forall ((b Int) (e Int)) (=> (> e 0) (= (power b e) (* (power b (- e 1)) b)))))
(declare-const a Int)
(declare-const e Int)
(check-sat-assuming ((>= e 0) (distinct (power (* a a) e) (* (power a e) (power a e)))))
;> unsat
(check-sat-assuming ((< e 0) (distinct (power (* a a) e) (* (power a e) (power a e)))))
;> sat
