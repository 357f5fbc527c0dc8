; An array into Unit has one value whatever its indices are, and so has W.
;> sat
(declare-datatype Unit ((unit)))
(declare-datatype Lst (par (T) ((nil) (cons (hd T) (tl (Lst T))))))
(declare-datatype W ((w (f (Array (Lst Int) Unit)))))
(declare-const x W)
(assert (= (store ((as const (Array W Int)) 0) x 1) ((as const (Array W Int)) 1)))
(check-sat)
