; The array waits for the value of u, but does not contain it, and so may equal what b was given.
(declare-sort U 0)
(declare-datatype Box ((box (contents (Array U Int)))))
(declare-const b Box)
(declare-const u U)
(declare-const v Int)
(declare-fun p (Box) Bool)
(assert (p b))
(assert (= (* 2 v) (ite (p b) 0 2)))
(assert (distinct b (box (store ((as const (Array U Int)) 0) u v))))
(check-sat)
;> sat
