; A shifter that a limit cuts short is built again by the next check.
;> unknown
;> unsat
(declare-const x (_ BitVec 512))
(declare-const y (_ BitVec 512))
(assert (= ((_ extract 0 0) (bvshl x (bvor y (_ bv1 512)))) #b1))
(set-option :rlimit 5000)
(check-sat)
(set-option :rlimit 0)
(check-sat)
