(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(declare-fun env (Int) Int)
(define-fun-rec eval ((e Expr)) Int
  (match e (((lit n) n) ((var x) (env x)) ((neg a) (- (eval a))) ((add a b) (+ (eval a) (eval b))) ((twice a) (* 2 (eval a))))))
(define-fun-rec even ((e Expr)) Bool
  (match e (((lit n) (= (mod n 2) 0)) ((var x) false) ((neg a) (even a)) ((add a b) (and (even a) (even b))) ((twice a) true))))
(declare-const e Expr)
(assert (even e))
(assert (= (eval e) 7))
(check-sat)
;> unsat
