(set-option :global-declarations true)
(push 1)
(declare-const x Int)
(define-fun big () Bool (> x 9))
(assert big)
(check-sat)
;> sat
(pop 1)
(assert (not big))
(check-sat)
;> sat
(reset-assertions)
(check-sat-assuming (big))
;> sat
