(declare-const x Int) (declare-const y Int)
(check-sat-assuming ((= (+ (* 6 x) (* 9 y)) 100000000000000000000)))
;> unsat
(check-sat-assuming ((< 0 (- (* 3 x) (* 3 y)) 3)))
;> unsat
