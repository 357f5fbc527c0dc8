(declare-datatype Avl ((tip) (bin (stored Int) (lo Avl) (key Int) (hi Avl))))
(define-fun larger ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun-rec size ((t Avl)) Int (match t ((tip 0) ((bin s l k r) (+ (size l) 1 (size r))))))
(define-fun-rec height ((t Avl)) Int (match t ((tip 0) ((bin s l k r) (+ 1 (larger (height l) (height r)))))))
(define-fun cached ((t Avl)) Int (ite ((_ is tip) t) 0 (stored t)))
(define-fun-rec avl ((t Avl)) Bool
  (match t ((tip true)
            ((bin s l k r) (and (= s (+ 1 (larger (cached l) (cached r)))) (<= (- 1) (- (cached l) (cached r)) 1) (avl l) (avl r))))))
(declare-const t Avl)
(assert (avl t))
(assert (= (height t) 8))
(assert (< (size t) 54))
(check-sat)
;> unsat
