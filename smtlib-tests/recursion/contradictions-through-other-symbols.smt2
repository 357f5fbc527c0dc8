; The test holds declared functions to the model, and takes all doubtful definitions together.
;> unsat
;> unsat
(push)
(declare-fun h (Bool) Bool)
(define-fun-rec f ((x Int)) Bool (h (f x)))
(assert (and (h false) (not (h true))))
(check-sat)
(pop)
(push)
(define-fun-rec g ((x Int)) Int (g x))
(define-fun-rec f1 ((x Int)) Int (+ (f1 x) (g 0)))
(define-fun-rec f2 ((x Int)) Int (+ (f2 x) (g 0) 1))
(check-sat)
(pop)
