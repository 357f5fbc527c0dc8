(define-bridge sum (Seq Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge shuffle (Seq Int) (Bag Int)
  (empty (as bag.empty (Bag Int))) (unit (e) (bag e 1)) (combine (a b) (bag.union_disjoint a b)))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge reverse (Seq Int) (Seq Int)
  (empty (as seq.empty (Seq Int))) (unit (e) (seq.unit e)) (combine (a b) (seq.++ b a)))
(define-bridge positive (Seq Int) Bool (empty true) (unit (e) (> e 0)) (combine (a b) (and a b)))
(declare-const u (Seq Int))
(declare-const v (Seq Int))
(declare-const w (Seq Int))
(declare-const i Int)
(check-sat-assuming ((distinct (worth (shuffle u)) (sum u))))
;> unsat
(check-sat-assuming ((distinct (shuffle (reverse u)) (shuffle u))))
;> unsat
(check-sat-assuming ((distinct (reverse (reverse u)) u)))
;> unsat
(check-sat-assuming ((positive u) (<= 0 i) (< i (seq.len u)) (<= (seq.nth u i) 0)))
;> unsat
(check-sat-assuming ((<= 0 i) (< i (seq.len u)) (distinct (sum (seq.update u i (seq.unit 0))) (- (sum u) (seq.nth u i)))))
;> unsat
(check-sat-assuming ((seq.prefixof v u) (positive u) (> (sum v) (sum u))))
;> unsat
(check-sat-assuming ((seq.contains u v) (not (bag.subbag (shuffle v) (shuffle u)))))
;> unsat
(check-sat-assuming ((bag.member 3 (shuffle u)) (not (seq.contains u (seq.unit 3)))))
;> unsat
(check-sat-assuming ((= (seq.len u) 200) (= (sum u) 12345) (positive u)))
;> sat
(check-sat-assuming ((= (reverse u) u) (= (seq.len u) 5) (= (sum u) 9) (= (bag.count 2 (shuffle u)) 2)))
;> sat
(check-sat-assuming ((distinct u v w) (= (shuffle u) (shuffle v) (shuffle w)) (= (seq.len u) 3) (= (bag.count 1 (shuffle u)) 2)))
;> sat
