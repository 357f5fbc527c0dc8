(declare-const x Int) (declare-const y Int)
(assert (and (= (div x (- 3)) 3) (= (mod x (- 3)) 2)))
(check-sat)
;> sat
(get-value (x (abs x) (to_int (/ x 2))))
;> ((x (- 7)) ((abs x) 7) ((to_int (/ x 2)) (- 4)))
; Division by zero is some function of the dividend.
(check-sat-assuming ((= (div x 0) 41) (= (div y 0) 42)))
;> sat
(check-sat-assuming ((= x y) (= (div x 0) 41) (= (div y 0) 42)))
;> unsat
