(set-logic ALL)
(set-info :status unsat)
(declare-const A (Set Int))
(declare-const B (Set Int))
(declare-const D (Set Int))
(assert (> (set.card (set.minus A D)) (+ (set.card (set.minus A B)) (set.card (set.minus B D)))))
(check-sat)
;> unsat
