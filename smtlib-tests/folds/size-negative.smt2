(set-logic ALL)
(set-info :status unsat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (size l) 1 (size r))))))
(declare-const t Tree)
(assert (< (size t) 0))
(check-sat)
;> unsat
