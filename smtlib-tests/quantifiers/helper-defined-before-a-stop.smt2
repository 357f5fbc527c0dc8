; The helper g is replaced along with f, in a check that stops before the search has met it.
;> unknown
;> unsat
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-fun g (Int) Int)
(declare-fun f (L) Int)
(assert (forall ((x Int)) (=> (> x 0) (= (g x) 1))))
(assert (= (f nil) 0))
(assert (forall ((x Int) (l L)) (= (f (cons x l)) (+ (g x) (f l)))))
(set-option :rlimit 100)
(check-sat)
(set-option :rlimit 300000)
(assert (= (g 0) 5))
(assert (= (g 0) 6))
(check-sat)
