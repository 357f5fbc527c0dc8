; A call with a bound variable gives no induction scheme. c = 1 is a model, so the answer is never unsat.
; `unused` keeps the model check from confirming it, so that induction has its turn.
;! flag --rlimit=3000000
;> unknown
(define-fun-rec f ((x Int) (y Int)) Bool (ite (<= x 0) (= x y) (f (ite (= y 0) (- 1) 0) y)))
(define-fun-rec unused ((x Int)) Bool (exists ((y Int)) (> y x)))
(declare-const c Int)
(assert (forall ((y Int)) (not (and (<= c 0) (= c y) (or (f c y) (not (f c y)))))))
(assert (or (<= c 0) (not (f c c))))
(check-sat)
