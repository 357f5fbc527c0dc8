; The bound must be instantiated at k + 1, which matching on the first axiom finds and unfolding would not.
(declare-fun p (Int) Int)
(declare-const k Int)
(assert (forall ((n Int)) (=> (> n 0) (= (p n) (+ 1 (p (- n 1)))))))
(assert (forall ((n Int)) (<= (p n) (p k))))
(assert (> k 0))
(check-sat)
;> unsat
