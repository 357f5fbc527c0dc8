; The model may not give len another value than its axioms do, so the answer is never sat.
;! flag --rlimit=3000000
;> unknown
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-datatype T ((leaf) (node (left T) (key L) (right T))))
(declare-fun len (L) Int)
(assert (= (len nil) 0))
(assert (forall ((h Int) (r L)) (= (len (cons h r)) (+ 1 (len r)))))
(push)
(declare-fun total (T) Int)
(assert (= (total leaf) 0))
(assert (forall ((l T) (k L) (r T)) (= (total (node l k r)) (+ (total l) (len k) (total r)))))
(declare-const t T)
(assert (< (total t) 0))
(check-sat)
