(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
(define-fun-rec keys ((t Tree)) (Bag Int)
  (match t ((leaf (as bag.empty (Bag Int)))
            ((node l k r) (bag.union_disjoint (keys l) (bag.union_disjoint (bag k 1) (keys r)))))))
(define-fun-rec total ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (total l) k (total r))))))
(define-bridge mass (Bag Int) Int (empty 0) (unit (e) 1) (combine (a b) (+ a b)))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge support (Bag Int) (Set Int)
  (empty (as set.empty (Set Int))) (unit (e) (set.singleton e)) (combine (a b) (set.union a b)))
(declare-const t Tree)
(check-sat-assuming ((= (mass (keys t)) 3) (= (worth (keys t)) 10) (= (set.card (support (keys t))) 2)))
;> sat
(check-sat-assuming ((> (set.card (support (keys t))) (mass (keys t)))))
;> unsat
(check-sat-assuming ((distinct (worth (keys t)) (total t))))
;> unsat
