; Each circuit has a proof, also one that is built late.
;! flag --check-proofs
(declare-const x (_ BitVec 6))
(declare-const y (_ BitVec 6))
(declare-const u (_ BitVec 12))
(declare-const v (_ BitVec 12))
(declare-const p Bool)
(declare-fun f ((_ BitVec 6)) (_ BitVec 6))
(check-sat-assuming ((distinct (bvadd x y) (bvadd (bvand x y) (bvor x y)))))
;> unsat
(check-sat-assuming ((distinct (bvxor x y) (bvsub (bvor x y) (bvand x y)))))
;> unsat
(check-sat-assuming ((distinct x (bvadd (bvmul y (bvudiv x y)) (bvurem x y)))))
;> unsat
(check-sat-assuming ((bvugt (bvlshr x y) x)))
;> unsat
(check-sat-assuming ((bvsge x #b000000) (bvslt (bvashr x y) #b000000)))
;> unsat
(check-sat-assuming ((= (bvshl x y) #b000001) (distinct y #b000000)))
;> unsat
(check-sat-assuming ((bvslt ((_ sign_extend 6) x) #xf00)))
;> unsat
(check-sat-assuming ((bvult (ite p x y) x) (bvule x y)))
;> unsat
(check-sat-assuming ((bvule x y) (bvule y x) (distinct (f x) (f y))))
;> unsat
(check-sat-assuming ((= (bvmul u v) #x001) (= ((_ extract 0 0) u) #b0)))
;> unsat
(check-sat-assuming ((= (bvmul #x00e u) #x007)))
;> unsat
(check-sat-assuming ((bvugt (bvurem u v) u)))
;> unsat
