(declare-datatype Avl ((tip) (bin (stored Int) (lo Avl) (key Int) (hi Avl))))
(define-fun-rec keys ((t Avl)) (Set Int)
  (match t ((tip (as set.empty (Set Int))) ((bin s l k r) (set.union (keys l) (set.singleton k) (keys r))))))
(define-fun-rec within ((t Avl) (a Int) (b Int)) Bool
  (match t ((tip true) ((bin s l k r) (and (< a k b) (within l a k) (within r k b))))))
(declare-const t Avl)
(declare-const x Int)
(assert (within t 0 10))
(assert (set.member x (keys t)))
(assert (> x 10))
(check-sat)
;> unsat
