; Each state is an ite tree over numbers that falls back on the state before.
(declare-const a Bool) (declare-const b Bool)
(define-fun step ((s Int) (go Bool)) Int (ite (= s 1) (ite go 2 3) (ite (= s 2) 4 (ite (= s 3) (ite go 1 s) s))))
(define-fun last () Int (step (step (ite a 1 2) b) a))
(check-sat-assuming ((= last 2)))
;> unsat
(check-sat-assuming ((= last 1) b))
;> unsat
(check-sat-assuming ((< (* 2 last) 8)))
;> sat
(get-value (a b last))
;> ((a true) (b false) (last 1))
