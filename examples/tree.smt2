; Is there a tree with five nodes, height three, and exactly the keys 1 to 4?
(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))

(define-fun larger ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0) ((node l k r) (+ (size l) 1 (size r))))))
(define-fun-rec height ((t Tree)) Int
  (match t ((leaf 0) ((node l k r) (+ 1 (larger (height l) (height r)))))))
(define-fun-rec keys ((t Tree)) (Set Int)
  (match t ((leaf (as set.empty (Set Int)))
            ((node l k r) (set.union (keys l) (set.singleton k) (keys r))))))

(declare-const t Tree)
(push)
(assert (= (size t) 5))
(assert (= (height t) 3))
(assert (= (keys t) (set.range 1 4)))
(check-sat)
(get-model)
(pop)

; Can any tree have more keys than nodes?
(assert (> (set.card (keys t)) (size t)))
(check-sat)
