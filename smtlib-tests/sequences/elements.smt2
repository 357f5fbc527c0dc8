(declare-fun s (Int) (Seq Bool))
(assert (= 1 (seq.len (s 1)) (seq.len (s 2)) (seq.len (s 3))))
(check-sat-assuming ((distinct (s 1) (s 2) (s 3))))
;> unsat
; Out of range, seq.nth is any function of its arguments.
(check-sat-assuming ((= (s 1) (s 2)) (distinct (seq.nth (s 1) 4) (seq.nth (s 2) 4))))
;> unsat
(check-sat-assuming ((distinct (seq.nth (s 1) 4) (seq.nth (s 1) 5))))
;> sat
(declare-datatype Rose ((rose (children (Seq Rose)))))
(declare-const t Rose)
(declare-const i Int)
(assert (= t (seq.nth (children t) i)))
(check-sat-assuming ((< (- 1) i (seq.len (children t)))))
;> unsat
(check-sat)
;> sat
