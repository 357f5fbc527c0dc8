; f(leaf) = 1 + f(leaf), with the inner use under a map: the axiom is no terminating definition.
;> unsat
(declare-datatype T ((leaf) (node (left T) (right T))))
(declare-fun f (T) Int)
(assert (forall ((t T))
  (= (f t) (ite ((_ is leaf) t) (+ 1 (select ((_ map f) ((as const (Array Int T)) t)) 0)) (f (left t))))))
(check-sat)
