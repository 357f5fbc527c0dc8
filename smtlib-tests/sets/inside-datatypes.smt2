(declare-datatype Rose ((rose (label Int) (children (Set Rose)))))
(declare-const a Rose)
(declare-const b Rose)
(assert (set.member a (children b)))
(check-sat-assuming ((set.member b (children a))))
;> unsat
(assert (= (set.card (children b)) 4))
(assert (= (set.card (children a)) 2))
(check-sat)
;> sat
