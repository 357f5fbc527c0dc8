; A chain that passes from one sort to another must not carry its fields along.
(declare-datatypes ((D0 0) (D1 0)) ((Colour (c0_1 (s0_1_0 Bool) (s0_1_3 D1))) ((c1_0) (c1_1 (s1_1_0 Int) (s1_1_1 D1) (s1_1_2 D1)) (c1_2 (s1_2_1 D0) (s1_2_2 D1)))))
(define-funs-rec ((fold0 ((t D0)) Int) (fold1 ((t D1)) Int)) ((ite ((_ is c0_1) t) (fold1 (s0_1_3 t)) (- 3 0)) (ite ((_ is c1_2) t) (+ (fold1 (s1_2_2 t)) (fold0 (s1_2_1 t))) (ite ((_ is c1_1) t) (+ (+ (fold1 (s1_1_1 t)) (fold1 (s1_1_2 t))) (s1_1_0 t)) (ite (ite (and false true) false true) 0 3)))))
(declare-const t1 D0)
(assert (> (fold0 t1) 5))
(check-sat)
;> sat
