(define-bridge shuffle (Seq Int) (Bag Int)
  (empty (as bag.empty (Bag Int))) (unit (e) (bag e 1)) (combine (a b) (bag.union_disjoint a b)))
(declare-const x0 (Seq Int))
(declare-const x1 (Seq Int))
(assert (distinct x0 x1))
(assert (= (shuffle x0) (bag.union_disjoint (bag 1 1) (bag 2 1))))
(assert (= (shuffle x1) (bag.union_disjoint (bag 1 1) (bag 2 1))))
(check-sat)
;> sat
