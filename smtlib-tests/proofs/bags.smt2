;! flag --check-proofs
(declare-const A (Bag Int))
(declare-const B (Bag Int))
(declare-const P (Bag Bool))
(declare-const x Int)
(declare-const n Int)
; Pointwise.
(check-sat-assuming ((distinct (bag.union_disjoint A B) (bag.union_disjoint (bag.union_max A B) (bag.inter_min A B)))))
;> unsat
; A count is part of the cardinality.
(check-sat-assuming ((bag.subbag (bag x n) A) (< (bag.card A) n)))
;> unsat
; A multiset without a support is empty.
(check-sat-assuming ((= (bag.card (bag.setof A)) 0) (> (bag.card A) 0)))
;> unsat
; A finite sort bounds the support.
(check-sat-assuming ((> (bag.card (bag.setof P)) 2)))
;> unsat
; One element cannot be split.
(check-sat-assuming ((= (bag.card (bag.setof A)) 1) (= (bag.card A) 5) (= (bag.card (bag.difference_remove A B)) 2)))
;> unsat
