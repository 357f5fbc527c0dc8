(declare-const a (Array Int Int))
(declare-const i Int)
(declare-const j Int)
(declare-fun f ((Array Int Int)) Int)
(define-fun swap ((a (Array Int Int)) (i Int) (j Int)) (Array Int Int)
  (store (store a i (select a j)) j (select a i)))
(check-sat-assuming ((distinct (f (swap a i j)) (f (swap a j i)))))
;> unsat
(check-sat-assuming ((distinct a (swap a i j))))
;> sat
(assert (= a (store (store ((as const (Array Int Int)) 7) 2 i) 1 j)))
(assert (= (select a 1) 3 (- (select a 2) 1)))
(check-sat)
;> sat
(get-value (a))
;> ((a (store (store ((as const (Array Int Int)) 7) 1 3) 2 4)))
