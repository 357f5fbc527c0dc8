; The equations of bridges, their laws, and the facts that are inferred of them.
;! flag --check-proofs
(define-bridge sum (Seq Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge positive (Seq Int) Bool (empty true) (unit (e) (> e 0)) (combine (a b) (and a b)))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
; The unit laws hold only on the range of this one.
(define-bridge norm (Set Int) Int (empty 0) (unit (e) (abs e)) (combine (a b) (ite (< a b) b a)))
(declare-const u (Seq Int))
(declare-const v (Seq Int))
(declare-const A (Set Int))
(declare-const B (Set Int))
(declare-const M (Bag Int))
(declare-const n Int)
(check-sat-assuming ((distinct (sum (seq.++ u (seq.unit 1) v)) (+ 1 (sum (seq.++ v u))))))
;> unsat
(check-sat-assuming ((positive u) (< (sum u) (seq.len u))))
;> unsat
(check-sat-assuming ((seq.prefixof v u) (positive u) (> (sum v) (sum u))))
;> unsat
(check-sat-assuming ((distinct (worth (bag n 5)) (* 5 n))))
;> unsat
(check-sat-assuming ((> n 0) (distinct (worth (bag 3 n)) (* 3 n))))
;> unsat
(check-sat-assuming ((= (bag.card M) 2) (= (bag.count 4 M) 2) (distinct (worth M) 8)))
;> unsat
(check-sat-assuming ((set.subset A B) (> (norm A) (norm B))))
;> unsat
(check-sat-assuming ((= (norm A) 7) (not (set.member 7 A)) (not (set.member (- 7) A))))
;> unsat
(check-sat-assuming ((= (set.card A) 4) (= (norm A) 1)))
;> unsat
