;! flag --check-proofs
(declare-datatype Unit ((unit)))
(declare-datatype List (par (E) ((nil) (cons (head E) (tail (List E))))))
(declare-const a (List Int))
(declare-const b (List Int))
(declare-const c (List Int))
(declare-const d (List Int))
(declare-const u (List Unit))
(declare-const v (List Unit))
(declare-const S (Set (List Int)))
(declare-const x Int)
(define-fun-rec size ((l (List Int))) Int (ite ((_ is nil) l) 0 (+ 1 (size (tail l)))))
; The order is transitive.
(check-sat-assuming ((list.suffix a b) (list.suffix b c) (list.suffix c d) (not (list.suffix a d))))
;> unsat
; The suffixes of one list are ordered.
(check-sat-assuming ((list.suffix a c) (list.suffix b c) (not (list.suffix a b)) (not (list.suffix b a))))
;> unsat
; A greatest common suffix is greatest.
(check-sat-assuming ((list.suffix c a) (list.suffix c b) (not (list.suffix c (list.gcs b a)))))
;> unsat
; Sets of suffixes meet in one.
(check-sat-assuming ((distinct (set.inter (list.suffixes a) (list.suffixes b)) (list.suffixes (list.gcs a b)))))
;> unsat
; A segment has no more elements than its length.
(check-sat-assuming ((list.suffix a b)
  (> (set.card (set.minus (list.content b) (list.content a))) (- (list.length b) (list.length a)))))
;> unsat
; Heads, cell by cell.
(check-sat-assuming ((set.subset S (list.suffixes a)) (not (set.subset (list.heads S) (list.content a)))))
;> unsat
; A written head.
(check-sat-assuming ((set.subset S (set.minus (list.suffixes (cons x a)) (list.suffixes a)))
  (not (set.subset (list.heads S) (set.singleton x)))))
;> unsat
; Lists can part only at different elements.
(check-sat-assuming ((not (list.suffix u v)) (not (list.suffix v u))))
;> unsat
; A recursive function is the length, by induction.
(check-sat-assuming ((list.suffix a b) (> (size a) (size b))))
;> unsat
