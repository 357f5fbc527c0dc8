(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(assert (distinct (list.suffixes (list.gcs xs ys)) (set.inter (list.suffixes xs) (list.suffixes ys))))
(check-sat)
;> unsat
