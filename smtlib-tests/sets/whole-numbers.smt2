; Each element is in exactly two of the three sets, so their sizes add up to an even number.
(declare-const A (Set Int))
(declare-const B (Set Int))
(declare-const C (Set Int))
(declare-const k Int)
(assert (set.subset A (set.union B C)))
(assert (set.subset B (set.union A C)))
(assert (set.subset C (set.union A B)))
(assert (set.is_empty (set.inter A B C)))
(check-sat-assuming ((= (+ (set.card A) (set.card B) (set.card C)) (+ 1 (* 2 k)))))
;> unsat
(check-sat-assuming ((= (set.card A) (set.card B) (set.card C) 1001)))
;> unsat
(check-sat-assuming ((= (set.card A) (set.card B) (set.card C) 1000)))
;> sat
