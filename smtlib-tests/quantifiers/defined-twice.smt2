; A function that one batch of axioms has defined cannot be defined again by a later one.
;> sat
;> unsat
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-fun f (L) Int)
(assert (forall ((x Int) (l L)) (and (= (f l) 0) (= (f (cons x l)) (f l)))))
(check-sat)
(assert (= (f nil) 0))
(assert (forall ((x Int) (l L)) (= (f (cons x l)) (+ 1 (f l)))))
(check-sat)
