; A definition is an axiom for all arguments, and the note names a call at which it fails.
;> unsat
(define-fun-rec tri ((n Int)) Int (ite (<= n 0) 0 (+ (tri n) n)))
(declare-const k Int)
(assert (= (tri k) 0))
(check-sat)
