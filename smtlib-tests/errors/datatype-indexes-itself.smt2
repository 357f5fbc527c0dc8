; No set is as large as its own functions into Int.
;! status 1
;> (error "datatype-indexes-itself.smt2:5:19: the datatype `Knot` cannot exist: it holds an array whose indices hold it in turn")
(set-logic ALL)
(declare-datatype Knot ((knot (table (Array Knot Int)))))
(declare-const k Knot)
(check-sat)
