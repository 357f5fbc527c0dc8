(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(declare-fun env (Int) Int)
(define-fun-rec eval ((e Expr)) Int
  (match e (((lit n) n) ((var x) (env x)) ((neg a) (- (eval a))) ((add a b) (+ (eval a) (eval b))) ((twice a) (* 2 (eval a))))))
(define-fun-rec flipped ((e Expr)) Expr
  (match e (((neg a) (neg (flipped a))) ((add a b) (add (flipped b) (flipped a))) ((twice a) (twice (flipped a))) (_ e))))
(declare-const e Expr)
(assert (distinct (eval (flipped e)) (eval e)))
(check-sat)
;> unsat
