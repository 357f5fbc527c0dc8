(declare-fun f (Int) Int)
(declare-fun g (Int) Int)
(assert (forall ((x Int)) (= (f x) (+ x 1))))
(assert (forall ((x Int)) (= (g x) (f (f x)))))
(check-sat)
;> sat
(get-value ((g 40)))
;> (((g 40) 42))
(assert (exists ((x Int)) (= (g x) x)))
(check-sat)
;> unsat
