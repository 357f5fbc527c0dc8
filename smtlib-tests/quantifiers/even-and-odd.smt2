; An equation between two functions defines the one that has the larger pattern.
;! flag --rlimit=5000000
;> sat
(declare-datatype Nat ((zero) (succ (pred Nat))))
(declare-fun even (Nat) Bool)
(declare-fun odd (Nat) Bool)
(assert (even zero))
(assert (not (odd zero)))
(assert (forall ((n Nat)) (= (even (succ n)) (odd n))))
(assert (forall ((n Nat)) (= (odd (succ n)) (even n))))
(declare-const m Nat)
(assert (odd (succ (succ m))))
(check-sat)
