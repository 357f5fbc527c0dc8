(declare-const c Int)
(check-sat-assuming ((forall ((x Int)) (exists ((y Int)) (and (< x y) (< y (+ x c)))))))
;> sat
(check-sat-assuming ((< c 2) (forall ((x Int)) (exists ((y Int)) (and (< x y) (< y (+ x c)))))))
;> unsat
(check-sat-assuming ((forall ((x Int)) (distinct (* 2 x) c)) (forall ((x Int)) (distinct (+ (* 2 x) 1) c))))
;> unsat
(check-sat-assuming ((forall ((a Real) (b Real)) (=> (< a b) (exists ((m Real)) (< a m b))))))
;> sat
