(declare-fun f (Int) Int)
(assert (not (forall ((x Int) (y Int)) (! (=> (= x y) (= (f x) (f y))) :pattern ((f x) (f y)) :qid congruence))))
(check-sat)
