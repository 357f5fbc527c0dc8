; These end only on part of the integers, and each has a solution on all of them.
(define-fun-rec double ((n Int)) Int (ite (= n 0) 0 (+ 2 (double (- n 1)))))
(define-fun-rec steps ((from Int) (to Int)) Int (ite (= from to) 0 (+ 1 (steps (+ from 1) to))))
(declare-const k Int)
(check-sat-assuming ((<= 0 k) (distinct (double k) (* 2 k))))
;> unsat
(check-sat-assuming ((<= 0 k) (< (steps 0 k) 0)))
;> unsat
; The measure falls here too, but from below zero it gives no hypothesis.
(set-option :rlimit 3000000)
(check-sat-assuming ((< (double k) 0)))
;> unknown
