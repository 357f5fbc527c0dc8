; The equation at 1 forces f(0) = 0, though no assertion calls f(1).
(define-fun-rec f ((x Int)) Int (ite (= x 0) (f 0) (ite (= x 1) (+ (f 1) (f 0)) 0)))
(assert (= (f 0) 1))
(check-sat)
