(declare-datatype Colour ((red) (green) (blue)))
(declare-const A (Set Colour))
(declare-const F (Set (Set Bool)))
(check-sat-assuming ((> (set.card A) 3)))
;> unsat
(check-sat-assuming ((= (set.card A) 3) (not (set.member red A))))
;> unsat
(check-sat-assuming ((= (set.card F) 5)))
;> unsat
(assert (= (set.card F) 4))
(assert (= (set.complement A) (set.insert red (set.singleton blue))))
(check-sat)
;> sat
(get-value (A (set.member (as set.universe (Set Bool)) F)))
;> ((A (set.singleton green)) ((set.member (as set.universe (Set Bool)) F) true))
