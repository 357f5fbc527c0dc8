; `:smt.mbqi` holds from the next check on, wherever it is set, and setting it keeps the last model.
(declare-fun f (Int) Int)
(declare-fun p (Int) Bool)
(assert (= (f 0) (- 1)))
(check-sat)
(set-option :smt.mbqi false)
(get-value ((f 0)))
(push 1)
(assert (forall ((x Int)) (! (> (f x) x) :pattern ((p x)))))
(check-sat)
(set-option :smt.mbqi true)
(check-sat)
(pop 1)
(check-sat)
;> sat
;> (((f 0) (- 1)))
;> unknown
;> unsat
;> sat
