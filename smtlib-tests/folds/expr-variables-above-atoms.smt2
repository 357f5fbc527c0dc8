(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(define-fun-rec atoms ((e Expr)) Int (match e (((neg a) (atoms a)) ((add a b) (+ (atoms a) (atoms b))) ((twice a) (atoms a)) (_ 1))))
(define-fun-rec vars ((e Expr)) (Set Int)
  (match e (((lit n) (as set.empty (Set Int))) ((var x) (set.singleton x)) ((neg a) (vars a))
            ((add a b) (set.union (vars a) (vars b))) ((twice a) (vars a)))))
(declare-const e Expr)
(assert (> (set.card (vars e)) (atoms e)))
(check-sat)
;> unsat
