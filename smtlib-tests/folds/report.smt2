(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (size l) 1 (size r))))))
(define-fun-rec spin ((t Tree)) Int (spin (left t)))
(define-fun-rec halve ((n Int)) Int (ite (<= n 1) 0 (+ 1 (halve (- n 2)))))
(get-info :folds)
(get-info :assumptions)
;> (:folds ((size :terminates true :fold true :associative true
;>   :facts (
;>    (forall ((t Tree)) (<= 0 (size t)))
;>    (forall ((t Tree)) (or ((_ is leaf) t) (<= 1 (size t))))
;>    (forall ((t Tree)) (or (not ((_ is leaf) t)) (<= (size t) 0)))))
;>  (spin :terminates unknown :fold false :associative false
;>   :facts ())
;>  (halve :terminates true :fold false :associative false
;>   :facts ())))
;> (:assumptions ())
