; Recursion on the length of a sequence and on the size of a set.
(define-fun-rec zeros ((q (Seq Int))) Int
  (ite (= q (as seq.empty (Seq Int))) 0
    (+ (ite (= (seq.nth q 0) 0) 1 0) (zeros (seq.extract q 1 (- (seq.len q) 1))))))
(define-fun-rec members ((s (Set Int))) Int
  (ite (= s (as set.empty (Set Int))) 0 (+ (members (set.minus s (set.singleton (set.choose s)))) 1)))
(declare-const q (Seq Int))
(declare-const s (Set Int))
(check-sat-assuming ((> (zeros q) (seq.len q))))
;> unsat
(check-sat-assuming ((distinct (members s) (set.card s))))
;> unsat
(check-sat-assuming ((= (zeros q) 2)))
;> sat
(get-info :assumptions)
;> (:assumptions ())
