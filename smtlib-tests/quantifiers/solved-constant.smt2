; The meaning guessed for f must not depend on itself through the solved constant.
(set-option :reproducible-resource-limit 2000000)
(declare-fun f (Int) Int)
(declare-const c Int)
(assert (forall ((x Int)) (= (f x) (+ x c))))
(check-sat)
(assert (= c (f 0)))
(check-sat)
;> sat
;> unknown
