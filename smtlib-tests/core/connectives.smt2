(declare-const a Bool) (declare-const b Bool) (declare-const c Bool)
(check-sat-assuming ((distinct (=> a b c) (=> a (=> b c)))))
;> unsat
(check-sat-assuming ((distinct (xor a b c) (xor (xor a b) c))))
;> unsat
(check-sat-assuming ((= a b c) a (not c)))
;> unsat
(check-sat-assuming ((distinct a b c)))
;> unsat
; A let binds in parallel.
(assert (let ((a b) (b a)) (and a (not b))))
(assert (! (ite a c (not c)) :named |the choice|))
(check-sat)
;> sat
(get-value (a b   (and c |the choice|)))
;> ((a false) (b true) ((and c |the choice|) false))
(get-assignment)
;> ((|the choice| true))
