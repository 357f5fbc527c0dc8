; Multiset to set to formula, over a declared predicate and weight.
(define-bridge mass (Bag Int) Int (empty 0) (unit (e) 1) (combine (a b) (+ a b)))
(define-bridge support (Bag Int) (Set Int)
  (empty (as set.empty (Set Int))) (unit (e) (set.singleton e)) (combine (a b) (set.union a b)))
(declare-fun ok (Int) Bool)
(declare-fun weight (Int) Int)
(define-bridge allOk (Set Int) Bool (empty true) (unit (e) (ok e)) (combine (a b) (and a b)))
(define-bridge faults (Bag Int) Int (empty 0) (unit (e) (ite (ok e) 0 1)) (combine (a b) (+ a b)))
(define-bridge load (Bag Int) Int (empty 0) (unit (e) (weight e)) (combine (a b) (+ a b)))
(declare-const X (Bag Int))
(declare-const x Int)
(check-sat-assuming ((allOk (support X)) (> (faults X) 0)))
;> unsat
(check-sat-assuming ((set.member x (support X)) (= (bag.count x X) 0)))
;> unsat
(check-sat-assuming ((not (set.member x (support X))) (= (bag.count x X) 2)))
;> unsat
(check-sat-assuming ((= (load X) 50) (= (mass X) 6) (= (weight 1) 3) (bag.member 1 X) (= (faults X) 2)))
;> sat
(check-sat-assuming ((= (set.card (support X)) 5) (= (mass X) 100)))
;> sat
(check-sat-assuming ((= (set.card (support X)) 40) (= (mass X) 100)))
;> sat
