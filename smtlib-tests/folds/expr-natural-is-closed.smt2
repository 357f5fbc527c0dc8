(declare-datatype Expr ((lit (value Int)) (var (name Int)) (neg (operand Expr)) (add (lhs Expr) (rhs Expr)) (twice (doubled Expr))))
(declare-fun env (Int) Int)
(define-fun-rec eval ((e Expr)) Int
  (match e (((lit n) n) ((var x) (env x)) ((neg a) (- (eval a))) ((add a b) (+ (eval a) (eval b))) ((twice a) (* 2 (eval a))))))
(define-fun-rec vars ((e Expr)) (Set Int)
  (match e (((lit n) (as set.empty (Set Int))) ((var x) (set.singleton x)) ((neg a) (vars a))
            ((add a b) (set.union (vars a) (vars b))) ((twice a) (vars a)))))
(define-fun-rec natural ((e Expr)) Bool
  (match e (((lit n) (>= n 0)) ((add a b) (and (natural a) (natural b))) ((twice a) (natural a)) (_ false))))
(declare-const e Expr)
(assert (natural e))
(assert (or (< (eval e) 0) (not (set.is_empty (vars e)))))
(check-sat)
;> unsat
