(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (head T) (tail (List T)))))))
(declare-datatypes ((Rose 0)) (((rose (children (List Rose))))))
(declare-const r Rose)
(assert (= (head (children r)) r))
; A selector on the wrong constructor may give anything.
(check-sat)
;> sat
(assert ((_ is cons) (children r)))
(check-sat)
;> unsat
