(declare-datatype Heap ((empty) (heap (rank Int) (top Int) (first Heap) (second Heap))))
(define-fun-rec spine ((h Heap)) Int (match h ((empty 0) ((heap k v a b) (+ 1 (spine b))))))
(define-fun-rec leftist ((h Heap)) Bool
  (match h ((empty true) ((heap k v a b) (and (= k (+ 1 (spine b))) (>= (spine a) (spine b)) (leftist a) (leftist b))))))
(declare-const h Heap)
(assert (leftist h))
(assert (distinct h empty))
(assert (distinct (rank h) (spine h)))
(check-sat)
;> unsat
