;! pipe
;! status 1
(declare-const A (Set Int))
(declare-const B (Set Bool))
(assert (= A (set.union A B)))
(assert (set.member true A))
(assert (= A (set.complement A)))
(assert (= (bag.card A) 1))
;> (error "stdin:5:15: argument 2 of `set.union` has sort (Set Bool), but must have sort (Set Int)")
;> (error "stdin:6:10: argument 1 of `set.member` has sort Bool, but must have sort Int")
;> (error "stdin:7:15: unsupported: `set.complement` needs a finite element sort, which Int is not")
;> (error "stdin:8:13: argument 1 of `bag.card` has sort (Set Int), but must have sort (Bag ...)")
