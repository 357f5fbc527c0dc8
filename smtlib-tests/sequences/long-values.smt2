;! pipe
(declare-const s (Seq Int))
(assert (= (seq.len s) 1000000000000))
(assert (= (seq.indexof s (seq.++ (seq.unit 0) (seq.unit 1)) 0) 999999999))
(assert (= (seq.nth s 5) 7))
(check-sat)
;> sat
(get-value ((seq.extract s 999999999 2)))
;> (((seq.extract s 999999999 2) (seq.++ (seq.unit 0) (seq.unit 1))))
(get-value (s))
;> (error "stdin:10:1: a value of sort (Seq Int) has 1000000000000 elements, which is too many to print")
