; A set of a billion integers prints as ranges. One of records is checked, but too large to print.
;! pipe
(declare-const A (Set Int))
(assert (= (set.card A) 1000000000))
(assert (not (set.member 7 A)))
(assert (set.subset (set.range 0 6) A))
(check-sat)
(get-value ((set.card (set.inter A (set.range (- 5) 7))) (set.card A)))
(declare-datatype Box ((box (flag Bool) (weight Int))))
(declare-const B (Set Box))
(assert (= (set.card B) (set.card A)))
(assert (set.member (box false 3) B))
(check-sat)
(get-value (B))
;> sat
;> (((set.card (set.inter A (set.range (- 5) 7))) 7) ((set.card A) 1000000000))
;> sat
;> (error "stdin:14:1: a value of sort (Set Box) has 1000000000 elements, which is too many to print")
