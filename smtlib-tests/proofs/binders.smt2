;! flag --check-proofs
; A macro that is applied to itself nests a binder inside a copy of that binder.
(declare-datatype Side ((port) (starboard)))
(define-fun always ((p Bool)) Bool (forall ((q Bool)) p))
(define-fun sometimes ((p Bool)) Bool (exists ((s Side)) p))
(check-sat-assuming ((forall ((r Bool)) (always (always r)))))
;> unsat
(check-sat-assuming ((exists ((s Side)) (sometimes (sometimes (forall ((t Side)) (= t s)))))))
;> unsat
; The same formula under other names for its variables.
(declare-fun above (Int Int) Bool)
(check-sat-assuming ((forall ((x Int)) (exists ((y Int)) (above y x)))
  (not (forall ((m Int)) (exists ((n Int)) (above n m))))))
;> unsat
