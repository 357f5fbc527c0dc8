; The small arguments include nested data over an uninterpreted sort.
;> unsat
(declare-sort U 0)
(declare-datatype L ((nil) (cons (hd U) (tl L))))
(define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h r) (ite (= r nil) 1 (+ 1 (len l)))))))
(check-sat)
