; A parameter of a tactic that would leave division by zero open is refused, and one that tunes is not.
;> unsupported
;> unsat
(declare-const x (_ BitVec 4))
(assert (distinct (bvudiv x #x0) #xF))
(check-sat-using (then (using-params simplify :hi_div0 false) smt))
(check-sat-using (then (using-params simplify :som true :hi_div0 true) smt))
