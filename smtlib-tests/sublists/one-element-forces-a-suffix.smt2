(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(assert (= (list.content xs) (set.singleton 1)))
(assert (= (list.content ys) (set.singleton 1)))
(assert (not (list.suffix xs ys)))
(assert (not (list.suffix ys xs)))
(check-sat)
;> unsat
