; Few containers share an image, and an image bounds what a container holds.
(define-bridge mass (Bag Int) Int (empty 0) (unit (e) 1) (combine (a b) (+ a b)))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge support (Bag Int) (Set Int) (empty (as set.empty (Set Int))) (unit (e) (set.singleton e)) (combine (a b) (set.union a b)))
(define-bridge shuffle (Seq Int) (Bag Int) (empty (as bag.empty (Bag Int))) (unit (e) (bag e 1)) (combine (a b) (bag.union_disjoint a b)))
(define-bridge elems (Seq Int) (Set Int) (empty (as set.empty (Set Int))) (unit (e) (set.singleton e)) (combine (a b) (set.union a b)))
(define-bridge allEven (Set Int) Bool (empty true) (unit (e) (= (mod e 2) 0)) (combine (a b) (and a b)))
(declare-const X (Bag Int))
(declare-const Y (Bag Int))
(declare-const Z (Bag Int))
(declare-const A (Set Int))
(declare-const u (Seq Int))
(declare-const v (Seq Int))
(declare-const w (Seq Int))
(declare-const x (Seq Int))
(declare-const y (Seq Int))
(declare-const z (Seq Int))
(declare-const t (Seq Int))
(define-const B (Bag Int) (bag.union_disjoint (bag 1 1) (bag.union_disjoint (bag 2 1) (bag 3 1))))
(define-const C (Bag Int) (bag.union_disjoint (bag 1 2) (bag 2 1)))
(check-sat-assuming ((distinct u v w x y z) (= B (shuffle u) (shuffle v) (shuffle w) (shuffle x) (shuffle y) (shuffle z))))
;> sat
(check-sat-assuming ((distinct u v w x) (= C (shuffle u) (shuffle v) (shuffle w) (shuffle x))))
;> unsat
(check-sat-assuming ((distinct u v) (= (bag 1 50) (shuffle u) (shuffle v))))
;> unsat
(check-sat-assuming ((distinct u v) (= (bag.union_disjoint (bag 1 50) (bag 2 30)) (shuffle u) (shuffle v))))
;> sat
(check-sat-assuming ((distinct (support (shuffle u)) (elems u))))
;> unsat
(check-sat-assuming ((distinct X Y) (= (support X) (support Y) (set.singleton 4)) (= (mass X) (mass Y))))
;> unsat
(check-sat-assuming ((allEven (support X)) (= (worth X) 101)))
;> unsat
(check-sat-assuming ((= (support X) (set.insert 3 (set.singleton 5))) (= (worth X) 1001)))
;> sat
(check-sat-assuming ((= (set.card (support X)) (mass X)) (> (bag.count 3 X) 1)))
;> unsat
(check-sat-assuming ((= (set.card (elems u)) 7) (= (seq.len u) 7) (= (worth (shuffle u)) 100)))
;> sat
(check-sat-assuming ((= (set.card (elems u)) 30) (= (seq.len u) 100)))
;> sat
(check-sat-assuming ((= (set.card (support X)) 1) (= (mass X) 7) (= (worth X) 100)))
;> unsat
(check-sat-assuming ((= (seq.++ u v) (seq.++ w u)) (distinct (shuffle v) (shuffle w))))
;> unsat
