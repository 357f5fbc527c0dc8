; Work on long numbers is charged by their length.
;! flag --rlimit=100000
;> unknown
;> (:reason-unknown "max. resource limit exceeded")
(define-fun-rec f ((n Int) (a Real)) Real (ite (<= n 0) a (f (- n 1) (+ a (/ 1.0 a)))))
(assert (> (f 40 3.0) 0.0))
(check-sat)
(get-info :reason-unknown)
