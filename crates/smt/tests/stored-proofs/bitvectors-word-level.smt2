; Each of these is out of reach of search over bits.
(declare-const s (_ BitVec 64))
(declare-const t (_ BitVec 64))
(declare-const u (_ BitVec 64))
; The laws of a ring.
(check-sat-assuming ((distinct (bvmul (bvadd s t) (bvsub s t)) (bvsub (bvmul s s) (bvmul t t)))))
(check-sat-assuming ((distinct (bvshl (bvmul s (bvnot u)) t) (bvmul s (bvshl (bvnot u) t)))))
; A conversion of a sum that does not wrap.
(check-sat-assuming ((bvule s (bvadd s t)) (distinct (ubv_to_int (bvadd s t)) (+ (ubv_to_int s) (ubv_to_int t)))))
; A round trip through the signed integers needs no sum over bits.
(check-sat-assuming ((distinct (bvxor s t) (bvxor ((_ int_to_bv 64) (sbv_to_int s)) t))))
; Nearly any inputs will do, so no divider is built.
(declare-const x (_ BitVec 4096))
(declare-const y (_ BitVec 4096))
(check-sat-assuming ((distinct (bvudiv (bvmul x y) (bvurem y x)) (bvmul x x))))
; An odd factor has an inverse.
(assert (= (bvmul #x0000000000000003 s) #x0000000000000001))
(check-sat)
(get-value (s))
