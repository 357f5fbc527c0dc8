; A quantifier is instantiated at an ordinary index of a map that differs from those of the stores.
;> unsat
(declare-fun f (Int) Int)
(declare-const a (Array Int Int))
(declare-const i Int)
(assert (forall ((x Int)) (> (f x) 0)))
(assert (= ((_ map f) a) (store ((as const (Array Int Int)) 0) i 5)))
(check-sat)
