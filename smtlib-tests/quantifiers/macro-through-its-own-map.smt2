; The axiom must not become the meaning of f in a model, since its body maps f.
;! flag --rlimit=300000
;! flag --memory=500
;> unknown
;> (:reason-unknown "max. resource limit exceeded")
(declare-fun f (Int) Int)
(declare-fun g ((Array Int Int)) Int)
(declare-const a (Array Int Int))
(assert (forall ((x Int)) (= (f x) (+ x (g ((_ map f) a))))))
(check-sat)
(get-info :reason-unknown)
