(set-logic ALL)
(set-info :status sat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (size l) 1 (size r))))))
(define-fun-rec content ((t Tree)) (Set Int)
  (match t ((leaf (as set.empty (Set Int)))
            ((node l v r) (set.union (content l) (set.union (set.singleton v) (content r)))))))
(declare-const t Tree)
(assert (= (set.card (content t)) 40))
(assert (= (size t) 60))
(check-sat)
;> sat
