; Merge sort sorts. It recurses on the two halves of its list, which are shorter but are not parts of it.
(declare-datatype Items ((end) (more (item Int) (others Items))))
(define-fun-rec length ((l Items)) Int (ite (= l end) 0 (+ (length (others l)) 1)))
(define-fun-rec front ((l Items) (n Int)) Items
  (ite (or (= l end) (< n 1)) end (more (item l) (front (others l) (- n 1)))))
(define-fun-rec back ((l Items) (n Int)) Items
  (ite (or (= l end) (< n 1)) l (back (others l) (- n 1))))
(define-fun-rec merge ((a Items) (b Items)) Items
  (ite (= a end) b
    (ite (= b end) a
      (ite (< (item b) (item a))
        (more (item b) (merge a (others b)))
        (more (item a) (merge (others a) b))))))
(define-fun-rec sort ((l Items)) Items
  (let ((half (div (length l) 2)))
    (ite (< (length l) 2) l (merge (sort (front l half)) (sort (back l half))))))
(define-fun-rec ordered ((l Items)) Bool
  (or (= l end) (= (others l) end) (and (<= (item l) (item (others l))) (ordered (others l)))))

(assert (not (forall ((l Items)) (ordered (sort l)))))
(check-sat)
