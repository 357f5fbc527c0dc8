(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(assert (= (list.length xs) 500))
(assert (= (list.length ys) 300))
(assert (= (list.length (list.gcs xs ys)) 120))
(assert (= (set.card (list.content xs)) 9))
(check-sat)
;> sat
