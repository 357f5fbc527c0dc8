(declare-const n Int) (declare-const r Real)
(check-sat-assuming ((< n r (+ n 1)) (is_int r)))
;> unsat
(check-sat-assuming ((< 0 r 1) (distinct (to_int (- r)) (- 1))))
;> unsat
(check-sat-assuming ((= (* 4 r) n) (< 2.5 r 3) (not ((_ divisible 11) n))))
;> unsat
(assert (and (= (* 4 r) n) (< 2.5 r 3)))
(check-sat)
;> sat
(get-value (n (to_int r) (rem n (- 4)) (abs (- n))))
;> ((n 11) ((to_int r) 2) ((rem n (- 4)) (- 3)) ((abs (- n)) 11))
