; Extrapolating the heads of a long list must not give a multiset a negative count, as some suffixes would need.
;> unsat
(declare-datatype L ((nil) (cons (hd (Bag Int)) (tl L))))
(declare-const l L)
(define-fun-rec len ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (len (tl l)))))
(define-fun-rec down ((l L)) Bool (ite ((_ is nil) l) true (and (or (< (* 7 (len l)) 2000) (= (bag.count 1 (hd l)) (- (len l) 350))) (down (tl l)))))
(assert (down l))
(assert (= (len l) 400))
(check-sat)
