; Word-level rewrites are proved as polynomials or bit by bit, at widths where a search would not end.
;! flag --check-proofs
(declare-const x (_ BitVec 64))
(declare-const y (_ BitVec 64))
(declare-const z (_ BitVec 64))
(declare-const w (_ BitVec 2048))
(check-sat-assuming ((distinct (bvmul x (bvadd y z)) (bvadd (bvmul z x) (bvmul x y)))))
;> unsat
(check-sat-assuming ((distinct (bvshl (bvmul x y) z) (bvmul (bvshl x z) y))))
;> unsat
(check-sat-assuming ((= (bvadd x (bvnot x)) (_ bv0 64))))
;> unsat
(check-sat-assuming ((= (bvmul (_ bv3 64) x) (_ bv9 64)) (distinct x (_ bv3 64))))
;> unsat
(check-sat-assuming ((distinct (bvudiv x (_ bv8 64)) (bvlshr x (_ bv3 64)))))
;> unsat
(check-sat-assuming ((distinct (bvurem x (_ bv256 64)) ((_ zero_extend 56) ((_ extract 7 0) x)))))
;> unsat
(check-sat-assuming ((distinct (bvand x (bvnot x)) (bvxor y y))))
;> unsat
(check-sat-assuming ((= (concat x y) (_ bv1 128)) (distinct x (_ bv0 64))))
;> unsat
(check-sat-assuming ((distinct (bvudiv (_ bv1000 2048) (_ bv7 2048)) (_ bv142 2048))))
;> unsat
(check-sat-assuming ((distinct (bvurem (_ bv1000 2048) (_ bv0 2048)) (_ bv1000 2048))))
;> unsat
(check-sat-assuming ((distinct (bvudiv (_ bv1000 2048) (_ bv0 2048)) (bvnot (_ bv0 2048)))))
;> unsat
(check-sat-assuming ((distinct (bvudiv w (_ bv4 2048)) (bvlshr w (_ bv2 2048)))))
;> unsat
(check-sat-assuming ((distinct (bvurem w (_ bv4 2048)) ((_ zero_extend 2046) ((_ extract 1 0) w)))))
;> unsat
(assert (= (bvadd x y) (bvsub z (_ bv1 64))))
(check-sat-assuming ((= z (bvadd y x))))
;> unsat
