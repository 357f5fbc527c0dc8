(set-logic ALL)
(set-info :status sat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(declare-fun dirty (Int) Bool)
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (size l) 1 (size r))))))
(define-fun-rec dirt ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (dirt l) (ite (dirty v) 1 0) (dirt r))))))
(declare-const t Tree)
(assert (= (dirt t) 2))
(assert (= (size t) 5))
(check-sat)
;> sat
