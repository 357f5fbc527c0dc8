;! flag --check-proofs
; Seven interchangeable seats cannot hold eight guests, which symmetry breaking sees at once.
(declare-sort Seat 0)
(declare-const s1 Seat) (declare-const s2 Seat) (declare-const s3 Seat) (declare-const s4 Seat)
(declare-const s5 Seat) (declare-const s6 Seat) (declare-const s7 Seat)
(declare-fun seat (Int) Seat)
(define-fun is-seated ((guest Int)) Bool
  (let ((s (seat guest))) (or (= s s1) (= s s2) (= s s3) (= s s4) (= s s5) (= s s6) (= s s7))))
(assert (distinct s1 s2 s3 s4 s5 s6 s7))
(assert (and (is-seated 1) (is-seated 2) (is-seated 3) (is-seated 4) (is-seated 5) (is-seated 6) (is-seated 7) (is-seated 8)))
(assert (distinct (seat 1) (seat 2) (seat 3) (seat 4) (seat 5) (seat 6) (seat 7) (seat 8)))
(check-sat)
;> unsat
