; Putting (f x) for z must not let the inner copy of the binder capture x. The identity is a model.
;> sat
(declare-fun f (Bool) Bool)
(define-fun if-image ((y Bool) (then Bool)) Bool (forall ((x Bool)) (=> (= (f x) y) then)))
(assert (forall ((z Bool)) (if-image z (not (if-image (not z) false)))))
(check-sat)
