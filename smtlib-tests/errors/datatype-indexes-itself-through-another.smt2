; The array may be in another datatype, and one into a sort of one value does no harm.
;! status 1
;> sat
;> (error "datatype-indexes-itself-through-another.smt2:9:19: the datatype `Knot` cannot exist: it holds an array whose indices hold it in turn")
(declare-datatype Unit ((unit)))
(declare-datatype Table (par (K V) ((table (cells (Array K V))))))
(declare-datatype Loop ((loop (inside (Table Loop Unit)))))
(check-sat)
(declare-datatype Knot ((end) (knot (tied (Table (Set Knot) Bool)))))
