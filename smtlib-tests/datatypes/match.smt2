(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))
(define-sort Reals () (List Real))
(declare-const l Reals)
(assert (match l ((nil false) ((cons h rest) (and (= h 2) (match rest (((cons _ _) false) (_ true))))))))
(check-sat)
;> sat
(get-value (l (= l (cons 2 (as nil Reals)))))
;> ((l (cons 2.0 (as nil (List Real)))) ((= l (cons 2 (as nil Reals))) true))
