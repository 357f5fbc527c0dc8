(push 4000000000)
(declare-const x Int)
(assert (< x x))
(check-sat)
;> unsat
(pop 1)
(get-info :assertion-stack-levels)
;> (:assertion-stack-levels 3999999999)
(declare-const x Bool)
(assert x)
(check-sat)
;> sat
(reset-assertions)
(declare-const x Bool)
(assert (not x))
(check-sat)
;> sat
