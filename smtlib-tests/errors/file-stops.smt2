;! status 1
(declare-const length Int)
(get-model)
;> (error "file-stops.smt2:3:1: model is not available: the present assertions have not been checked")
(assert (> lenght 0))
;> (error "file-stops.smt2:5:12: unknown symbol `lenght`; did you mean `length`?")
(check-sat)
