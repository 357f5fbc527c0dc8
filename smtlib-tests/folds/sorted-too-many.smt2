(set-logic ALL)
(set-info :status unsat)
(declare-datatype Tree ((leaf) (node (left Tree) (val Int) (right Tree))))
(declare-datatype Span ((blank) (broken) (span (low Int) (high Int))))
(define-fun join ((a Span) (b Span)) Span
  (match a ((blank b) (broken broken)
    ((span p q) (match b ((blank a) (broken broken) ((span u w) (ite (< q u) (span p w) broken))))))))
(define-fun-rec size ((t Tree)) Int
  (match t ((leaf 0)
            ((node l v r) (+ (size l) 1 (size r))))))
(define-fun-rec range ((t Tree)) Span
  (match t ((leaf blank)
            ((node l v r) (join (range l) (join (span v v) (range r)))))))
(declare-const t Tree)
(assert (= (range t) (span 1 3)))
(assert (> (size t) 3))
(check-sat)
;> unsat
