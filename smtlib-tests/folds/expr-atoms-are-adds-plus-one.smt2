(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(define-fun-rec atoms ((e Expr)) Int (match e (((neg a) (atoms a)) ((add a b) (+ (atoms a) (atoms b))) ((twice a) (atoms a)) (_ 1))))
(define-fun-rec adds ((e Expr)) Int (match e (((neg a) (adds a)) ((add a b) (+ 1 (adds a) (adds b))) ((twice a) (adds a)) (_ 0))))
(declare-const e Expr)
(assert (distinct (atoms e) (+ (adds e) 1)))
(check-sat)
;> unsat
