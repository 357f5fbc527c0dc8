(declare-const x Int) (declare-const y Int) (declare-const r Real)
(check-sat-assuming ((< (* r r) 0)))
;> unsat
(check-sat-assuming ((= (* x y) 13) (< 1 x 13)))
;> unsat
(check-sat-assuming ((= (* x y) 35) (< 1 x y)))
;> sat
(get-value (x y))
;> ((x 5) (y 7))
(check-sat-assuming ((= (* r r) 2)))
;> unknown
