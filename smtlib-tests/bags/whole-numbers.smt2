; X has three times the copies of Y, and twice those of Z, of every element.
(declare-const X (Bag Int))
(declare-const Y (Bag Int))
(declare-const Z (Bag Int))
(assert (= X (bag.union_disjoint Y Y Y) (bag.union_disjoint Z Z)))
(check-sat-assuming ((= (bag.card (bag.setof X)) 5) (= (bag.card X) 24)))
;> unsat
(check-sat-assuming ((= (bag.card (bag.setof X)) 5) (= (bag.card X) 600)))
;> sat
