; Neither the reader nor the evaluator divides without a bound.
;! flag --rlimit=100000
;> unknown
(define-fun square ((a Real)) Real (/ a (/ 1.0 a)))
(define-fun p8 ((a Real)) Real (square (square (square (square (square (square (square (square a)))))))))
(assert (> (p8 (p8 (p8 (p8 (p8 3.0))))) 0.0))
(check-sat)
