(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(assert (list.suffix ys xs))
(assert (distinct (list.content xs) (set.union (list.content ys) (list.heads (set.minus (list.suffixes xs) (list.suffixes ys))))))
(check-sat)
;> unsat
