(set-logic ALL)
(set-info :status unsat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (size l) 1 (size r))))))
(define-fun-rec inorder ((t Tree)) (Seq Int)
  (match t ((leaf (as seq.empty (Seq Int)))
            ((node l v r) (seq.++ (inorder l) (seq.unit v) (inorder r))))))
(declare-const t Tree)
(assert (distinct (seq.len (inorder t)) (size t)))
(check-sat)
;> unsat
