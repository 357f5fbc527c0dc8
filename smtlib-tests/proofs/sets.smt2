;! flag --check-proofs
(declare-datatype Colour ((red) (green) (blue)))
(declare-const A (Set Int))
(declare-const B (Set Int))
(declare-const C (Set Int))
(declare-const P (Set Colour))
(declare-const x Int)
(declare-const y Int)
; Extensionality.
(check-sat-assuming ((distinct (set.inter A (set.union B C)) (set.union (set.inter A B) (set.inter A C)))))
;> unsat
; Inclusions, true and false.
(check-sat-assuming ((set.subset A B) (set.subset B C) (not (set.subset A C))))
;> unsat
; A choice is a member.
(check-sat-assuming ((set.member x A) (not (set.member (set.choose A) A))))
;> unsat
; Named elements count once each.
(check-sat-assuming ((set.member x A) (set.member y A) (distinct x y) (< (set.card A) 2)))
;> unsat
; Three large subsets meet.
(check-sat-assuming ((= (set.card (set.union A B C)) 10) (>= (set.card A) 7) (>= (set.card B) 7) (>= (set.card C) 7)
  (= (set.card (set.inter A B C)) 0)))
;> unsat
; Ranges.
(check-sat-assuming ((set.subset A (set.minus (set.range 1 100) (set.range 11 200))) (> (set.card A) 10)))
;> unsat
; A finite sort.
(check-sat-assuming ((> (set.card P) 3)))
;> unsat
; Only whole numbers of elements stand in the way.
(check-sat-assuming ((= (set.card (set.union A B)) 1) (= (set.card (set.union B C)) 1) (= (set.card (set.union A C)) 1)
  (= (set.card (set.inter A B)) 0) (= (set.card (set.inter B C)) 0) (= (set.card (set.inter A C)) 0)))
;> unsat
; Each element is in exactly two of three sets.
(check-sat-assuming ((set.subset A (set.union B C)) (set.subset B (set.union A C)) (set.subset C (set.union A B))
  (= (set.card (set.inter A B C)) 0) (= (set.card A) 3) (= (set.card B) 3) (= (set.card C) 3)))
;> unsat
