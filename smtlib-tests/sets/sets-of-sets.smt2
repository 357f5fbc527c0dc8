(set-logic ALL)
(set-info :status unsat)
(declare-const F (Set (Set Int)))
(declare-const A (Set Int))
(declare-const B (Set Int))
(assert (= F (set.union (set.singleton (set.union A B)) (set.singleton (set.union B A)))))
(assert (= (set.card F) 2))
(check-sat)
;> unsat
