; The length of a linked list is no terminating function, and has a solution only if the heap has no cycle.
;> sat
;> sat
(push)
(declare-fun next (Int) Int)
(define-fun-rec len ((x Int)) Int (ite (= x 5) 0 (+ 1 (len (next x)))))
(assert (= (len 1) 2))
(check-sat)
(pop)
(push)
(declare-const next (Array Int Int))
(declare-const null Int)
(declare-const head Int)
(define-fun-rec len ((x Int)) Int (ite (= x null) 0 (+ 1 (len (select next x)))))
(assert (= (len head) 2))
(check-sat)
(pop)
