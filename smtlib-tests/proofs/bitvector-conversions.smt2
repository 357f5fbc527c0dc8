; Conversions between bit-vectors and integers.
;! flag --check-proofs
(declare-const x (_ BitVec 8))
(declare-const y (_ BitVec 8))
(declare-const n Int)
(check-sat-assuming ((> (ubv_to_int x) 255)))
;> unsat
(check-sat-assuming ((distinct ((_ int_to_bv 8) (sbv_to_int x)) x)))
;> unsat
(check-sat-assuming ((distinct ((_ int_to_bv 12) (+ 1 (ubv_to_int x))) (bvadd #x001 ((_ zero_extend 4) x)))))
;> unsat
(check-sat-assuming ((bvult x y) (>= (ubv_to_int x) (ubv_to_int y))))
;> unsat
(check-sat-assuming ((> (ubv_to_int (bvadd x y)) (+ (ubv_to_int x) (ubv_to_int y)))))
;> unsat
(check-sat-assuming ((= n 300) (distinct ((_ int_to_bv 8) n) #x2c)))
;> unsat
(check-sat-assuming ((> (ubv_to_int (bvand x #x0f)) 15)))
;> unsat
