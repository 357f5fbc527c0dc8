(declare-datatype Heap ((empty) (heap (rank Int) (top Int) (first Heap) (second Heap))))
(define-fun-rec size ((h Heap)) Int (match h ((empty 0) ((heap k v a b) (+ 1 (size a) (size b))))))
(define-fun-rec spine ((h Heap)) Int (match h ((empty 0) ((heap k v a b) (+ 1 (spine b))))))
(declare-const h Heap)
(assert (> (spine h) (size h)))
(check-sat)
;> unsat
