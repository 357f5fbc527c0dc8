; The first assignment gives (bag n n) no element. What is learned then must hold when it has one.
(declare-const zero Int)
(declare-const n Int)
(declare-const B (Bag Int))
(define-fun-rec always ((x Int)) Bool (ite (> x 0) (always (- x 1)) true))
(assert (or (distinct (bag 0 zero) B) (not (always (bag.card B)))))
(assert (= zero 0 (bag.card (bag.difference_remove B (bag n n)))))
(check-sat)
;> sat
