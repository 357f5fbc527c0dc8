; The inverse of a group is an involution.
(declare-sort G 0)
(declare-const e G)
(declare-fun times (G G) G)
(declare-fun inverse (G) G)
(assert (forall ((x G) (y G) (z G)) (= (times (times x y) z) (times x (times y z)))))
(assert (forall ((x G)) (! (= (times x e) x) :pattern ((inverse x)))))
(assert (forall ((x G)) (= (times e x) x)))
(assert (forall ((x G)) (! (= (times (inverse x) x) e) :pattern ((inverse x)))))
(declare-const a G)
(check-sat-assuming ((distinct (inverse (inverse a)) a)))
;> unsat
