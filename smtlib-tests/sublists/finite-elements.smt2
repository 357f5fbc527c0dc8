; Two Booleans make four lists of length 2, and a list can fork only two ways.
(declare-datatype Bits ((snoc (init Bits) (last Bool)) (none)))
(declare-const a Bits)
(declare-const b Bits)
(declare-const c Bits)
(declare-const d Bits)
(declare-const e Bits)
(push)
(assert (= 2 (list.length a) (list.length b) (list.length c) (list.length d) (list.length e)))
(check-sat-assuming ((distinct a b c d)))
;> sat
(check-sat-assuming ((distinct a b c d e)))
;> unsat
(pop)
(assert (= 900 (list.length a) (list.length b) (list.length c)))
(assert (= 400 (list.length (list.gcs a b)) (list.length (list.gcs a c))))
(check-sat)
;> sat
(assert (= 400 (list.length (list.gcs b c))))
(check-sat)
;> unsat
