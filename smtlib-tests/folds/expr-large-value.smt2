(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(declare-fun env (Int) Int)
(define-fun-rec eval ((e Expr)) Int
  (match e (((lit n) n) ((var x) (env x)) ((neg a) (- (eval a))) ((add a b) (+ (eval a) (eval b))) ((twice a) (* 2 (eval a))))))
(define-fun-rec atoms ((e Expr)) Int (match e (((neg a) (atoms a)) ((add a b) (+ (atoms a) (atoms b))) ((twice a) (atoms a)) (_ 1))))
(define-fun-rec natural ((e Expr)) Bool
  (match e (((lit n) (>= n 0)) ((add a b) (and (natural a) (natural b))) ((twice a) (natural a)) (_ false))))
(declare-const e Expr)
(assert (natural e))
(assert (= (atoms e) 64))
(assert (= (eval e) 1001))
(check-sat)
;> sat
