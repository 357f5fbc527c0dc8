(assert false)
(check-sat)
;> unsat
(get-model)
;> (error "failed-query.smt2:4:1: model is not available: the last answer was unsat")
(check-sat)
;> unsat
