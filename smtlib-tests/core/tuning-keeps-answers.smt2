; A switch that guards an answer withholds it when off, and one that guards definitions cannot change late.
;! pipe
;> unsat
;> unknown
;> (error "stdin:10:1: the option :tune.postconditions must be set before any recursive definition")
(define-fun-rec f ((x Int)) Int (+ 1 (f x)))
(check-sat)
(set-option :tune.consistency false)
(check-sat)
(set-option :tune.postconditions false)
