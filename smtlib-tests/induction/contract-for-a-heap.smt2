; That melding keeps the order needs a second fact in the same induction: the new root is one of the old two.
(declare-datatype Heap ((none) (fork (least Int) (near Heap) (far Heap))))
(define-fun covers ((x Int) (h Heap)) Bool (or (= h none) (<= x (least h))))
(define-fun-rec ordered ((h Heap)) Bool
  (match h ((none true) ((fork x a b) (and (covers x a) (covers x b) (ordered a) (ordered b))))))
(define-fun-rec meld ((g Heap) (h Heap)) Heap
  (ite (= g none) h
    (ite (= h none) g
      (ite (<= (least g) (least h))
        (fork (least g) (meld (far g) h) (near g))
        (fork (least h) (meld g (far h)) (near h))))))
(declare-const g Heap)
(declare-const h Heap)
(check-sat-assuming ((ordered g) (ordered h) (not (ordered (meld g h)))))
;> unsat
(check-sat-assuming ((ordered g) (not (ordered (meld g h)))))
;> sat
