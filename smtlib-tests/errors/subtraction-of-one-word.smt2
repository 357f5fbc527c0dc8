; Unlike a sum, a difference of words needs two.
;! status 1
;> (error "subtraction-of-one-word.smt2:5:22: `bvsub` cannot take 0 indices and 1 arguments")
(declare-const x (_ BitVec 8))
(assert (distinct x (bvsub x)))
