(declare-datatype Avl ((tip) (bin (stored Int) (lo Avl) (key Int) (hi Avl))))
(define-fun-rec keys ((t Avl)) (Set Int)
  (match t ((tip (as set.empty (Set Int))) ((bin s l k r) (set.union (keys l) (set.singleton k) (keys r))))))
(define-fun-rec within ((t Avl) (a Int) (b Int)) Bool
  (match t ((tip true) ((bin s l k r) (and (< a k b) (within l a k) (within r k b))))))
(define-fun-rec found ((x Int) (t Avl)) Bool (match t ((tip false) ((bin s l k r) (or (= x k) (ite (< x k) (found x l) (found x r)))))))
(declare-const t Avl)
(declare-const x Int)
(assert (within t 0 100))
(assert (set.member x (keys t)))
(assert (not (found x t)))
(check-sat)
;> unsat
