(declare-datatype Avl ((tip) (bin (stored Int) (lo Avl) (key Int) (hi Avl))))
(define-fun-rec size ((t Avl)) Int (match t ((tip 0) ((bin s l k r) (+ (size l) 1 (size r))))))
(define-fun-rec within ((t Avl) (a Int) (b Int)) Bool
  (match t ((tip true) ((bin s l k r) (and (< a k b) (within l a k) (within r k b))))))
(declare-const t Avl)
(assert (within t 0 100))
(assert (> (size t) 99))
(check-sat)
;> unsat
