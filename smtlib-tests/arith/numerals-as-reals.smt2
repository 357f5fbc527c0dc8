(set-logic QF_LRA)
(declare-const x Real)
(define-fun half ((r Real)) Real (/ r 2))
(assert (= (* 3 x) (half (ite (> x 0) 1 0.5))))
(assert (> x 0))
(check-sat)
;> sat
(get-value (x 2))
;> ((x (/ 1.0 6.0)) (2 2.0))
