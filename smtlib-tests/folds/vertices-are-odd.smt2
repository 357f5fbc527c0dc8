(set-logic ALL)
(set-info :status unsat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(define-fun-rec vertices ((t Tree)) Int
  (match t ((leaf 1)
            ((node l v r) (+ (vertices l) 1 (vertices r))))))
(declare-const t Tree)
(declare-const k Int)
(assert (= (vertices t) (* 2 k)))
(check-sat)
;> unsat
