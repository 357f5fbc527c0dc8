(declare-const X (Bag Bool))
(declare-const n Int)
(check-sat-assuming ((= (bag.card (bag.setof X)) 3)))
;> unsat
(check-sat-assuming ((< n 0) (bag.member true (bag true n))))
;> unsat
(assert (= (bag.card X) 1000000))
(assert (= (bag.count true X) (+ 2 (bag.card (bag.difference_remove X (bag true 1))))))
(check-sat)
;> sat
(get-value (X))
;> ((X (bag.union_disjoint (bag false 499999) (bag true 500001))))
