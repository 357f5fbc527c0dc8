;! flag --check-proofs
(declare-datatype Shape ((tip) (fork (west Shape) (east Shape))))
(define-fun-rec forks ((s Shape)) Int (ite ((_ is tip) s) 0 (+ 1 (forks (west s)) (forks (east s)))))
(declare-datatype Rose ((bud) (rose (children (Set Rose))) (thicket (copies (Bag Rose))) (row (at (Array Int Rose)))))
(declare-const a Rose)
(declare-const b Rose)
(declare-fun s (Int) Shape)
(declare-fun p (Int) (Set Bool))
(declare-const i Int)
(declare-const j Int)
; Only five shapes have three forks.
(check-sat-assuming ((distinct (s 1) (s 2) (s 3) (s 4) (s 5) (s 6))
  (= 3 (forks (s 1)) (forks (s 2)) (forks (s 3)) (forks (s 4)) (forks (s 5)) (forks (s 6)))))
;> unsat
; There are four sets of Booleans.
(check-sat-assuming ((distinct (p 1) (p 2) (p 3) (p 4) (p 5))))
;> unsat
; No value contains itself through collections.
(check-sat-assuming (((_ is rose) a) ((_ is thicket) b) (set.member b (children a)) (bag.member a (copies b))))
;> unsat
; Nor does it through an array.
(check-sat-assuming ((= a (row (store (at b) i a)))))
;> unsat
; Stores do not cover an infinite sort.
(check-sat-assuming ((= (store (store ((as const (Array Int Int)) 0) i 1) j 1) ((as const (Array Int Int)) 1))))
;> unsat
; No value contains itself through a sequence.
(declare-datatype Node ((node (successors (Seq Node)))))
(declare-const n Node)
(check-sat-assuming ((seq.contains (successors n) (seq.unit n))))
;> unsat
