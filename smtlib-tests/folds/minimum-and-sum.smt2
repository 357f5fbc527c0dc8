(set-logic ALL)
(set-info :status unsat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(declare-datatype Opt ((none) (some (the Int))))
(define-fun smaller ((a Int) (b Int)) Int (ite (< a b) a b))
(define-fun least ((o Opt) (v Int)) Int (match o ((none v) ((some w) (smaller v w)))))
(define-fun-rec sum ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (sum l) v (sum r))))))
(define-fun-rec minimum ((t Tree)) Opt
  (match t ((leaf none)
            ((node l v r) (some (least (minimum l) (least (minimum r) v)))))))
(declare-const t Tree)
(assert (= (minimum t) (some 5)))
(assert (= (sum t) 7))
(check-sat)
;> unsat
