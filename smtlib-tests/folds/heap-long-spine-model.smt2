(declare-datatype Heap ((empty) (heap (rank Int) (top Int) (first Heap) (second Heap))))
(define-fun-rec size ((h Heap)) Int (match h ((empty 0) ((heap k v a b) (+ 1 (size a) (size b))))))
(define-fun-rec spine ((h Heap)) Int (match h ((empty 0) ((heap k v a b) (+ 1 (spine b))))))
(define-fun below ((v Int) (h Heap)) Bool (or ((_ is empty) h) (<= v (top h))))
(define-fun-rec ordered ((h Heap)) Bool (match h ((empty true) ((heap k v a b) (and (below v a) (below v b) (ordered a) (ordered b))))))
(define-fun-rec leftist ((h Heap)) Bool
  (match h ((empty true) ((heap k v a b) (and (= k (+ 1 (spine b))) (>= (spine a) (spine b)) (leftist a) (leftist b))))))
(declare-const h Heap)
(assert (leftist h))
(assert (ordered h))
(assert (= (spine h) 5))
(assert (= (size h) 40))
(check-sat)
;> sat
