(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(define-fun larger ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun-rec atoms ((e Expr)) Int (match e (((neg a) (atoms a)) ((add a b) (+ (atoms a) (atoms b))) ((twice a) (atoms a)) (_ 1))))
(define-fun-rec stack ((e Expr)) Int
  (match e (((neg a) (stack a)) ((add a b) (larger (stack a) (+ 1 (stack b)))) ((twice a) (stack a)) (_ 1))))
(declare-const e Expr)
(assert (> (stack e) (atoms e)))
(check-sat)
;> unsat
