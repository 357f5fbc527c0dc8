(declare-datatype A ((none) (a (value Int))))
(declare-datatype B ((none) (b (value Bool))))
(declare-const x A)
(assert (value (b (= (value x) 4))))
(assert (not ((_ is none) x)))
(check-sat)
;> sat
(get-value (x (= x (as none A))))
;> ((x (a 4)) ((= x (as none A)) false))
