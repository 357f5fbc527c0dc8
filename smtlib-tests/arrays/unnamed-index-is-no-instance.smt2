; The identity array is a model, so the answer is never unsat. What `a` holds at the unnamed index must
; not become k, and so the index of a store.
;! flag --rlimit=3000000
;> unknown
(declare-const a (Array Int Int))
(assert (forall ((k Int))
  (= ((_ map (= (Int Int) Bool)) a ((as const (Array Int Int)) k))
     (store ((as const (Array Int Bool)) false) k true))))
(check-sat)
