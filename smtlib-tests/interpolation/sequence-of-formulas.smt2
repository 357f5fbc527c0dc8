; z3's form on more than two formulas gives a list, with an interpolant for each cut.
(declare-const a Int)
(declare-const b Int)
(assert (! (= a 0) :named start))
(get-interpolant start (= b (+ a 1)) (< b 0))
(get-interpolant start (= b (+ a 1)) (< 0 b))
;> ((= a 0) (<= 1 b))
;> (error "sequence-of-formulas.smt2:6:1: there is no interpolant: the formulas are satisfiable together")
