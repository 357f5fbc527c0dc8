(declare-const A (FiniteSet Int))
(declare-const B (Set Int))
(assert (set.in 1 (set.intersect A (set.difference B (singleton 2)))))
(assert (subset (union A B) (insert 1 2 (as emptyset (Set Int)))))
(assert (> (card (setminus B (intersection A B))) (- (set.size A) 1)))
(check-sat)
;> sat
(get-value (A B (set.choose A) (set.is_singleton B)))
;> ((A (set.singleton 1)) (B (set.union (set.singleton 1) (set.singleton 2))) ((set.choose A) 1) ((set.is_singleton B) false))
(assert (not (member (set.choose B) B)))
(check-sat)
;> unsat
