;! pipe
;! status 1
(declare-const x (_ BitVec 0))
(declare-const y (_ BitVec 4))
(assert (= y (bvadd y #b1)))
(assert (= y ((_ extract 4 1) y)))
;> (error "stdin:3:18: the width of a bit-vector must be from 1 to 65536")
;> (error "stdin:5:15: argument 2 of `bvadd` has sort (_ BitVec 1), but must have sort (_ BitVec 4)")
;> (error "stdin:6:18: bits 4 to 1 are not among the 4 of the argument")
