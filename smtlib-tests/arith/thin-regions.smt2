; None of these has a bound on any variable, so plain branching would not end.
(declare-const x Int) (declare-const y Int) (declare-const z Int)
(check-sat-assuming ((= x (* 2 y)) (= x (+ 1 (* 2 z)))))
;> unsat
(check-sat-assuming ((<= 1 (- (* 3 x) (* 3 y) z) 2) (= z 0)))
;> unsat
; A triangle without integer points, swept along (1, 1, 1).
(check-sat-assuming ((>= (* 3 (- x z)) (+ 1 (- y z))) (>= (* 3 (- y z)) (+ 1 (- x z))) (<= (+ x y) (+ 1 z z))))
;> unsat
(check-sat-assuming ((<= 0 (- (* 1001000 x) (* 777001 y)) 999) (<= 1 (- (* 1001001 x) (* 777000 y)) 1000)))
;> unsat
(check-sat-assuming ((= (+ (* 12223 x) (* 12224 y) (* 36674 z)) 89643481) (> x 0) (> y 0)))
;> sat
; The same through reals: every variable can move by the same integer.
(declare-const r Real) (declare-const s Real)
(check-sat-assuming ((< x r (+ x 0.3)) (< r s (+ r 0.3)) (< s y (+ s 0.3))))
;> unsat
