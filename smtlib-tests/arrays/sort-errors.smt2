;! pipe
(declare-const a (Array Int Bool))
(assert (select a true))
;> (error "stdin:3:10: the index of `select` must have sort Int, but has sort Bool")
(assert (= a (const true)))
;> (error "stdin:5:15: `const` takes an array sort and an element, as in ((as const (Array Int Int)) 0)")
(assert (set.all a a))
;> (error "stdin:7:10: unsupported: the symbol `set.all` belongs to higher-order operations on sets and multisets")
;! status 1
