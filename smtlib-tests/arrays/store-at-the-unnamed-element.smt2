; Without any quantifier, a store under a map can write at the element that the unnamed index holds.
; The identity array is a model, so the answer is never unsat.
;! flag --rlimit=3000000
;> unknown
(declare-const a (Array Int Int))
(define-fun only-at ((k Int)) Bool
  (= ((_ map (lambda ((y Int)) (= y k))) a) (store ((as const (Array Int Bool)) false) k true)))
(assert (= ((_ map only-at) a) ((as const (Array Int Bool)) true)))
(check-sat)
