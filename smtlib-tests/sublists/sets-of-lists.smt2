(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(declare-const zs IList)
(declare-const S (Set IList))
(declare-const T (Set IList))
(assert (= (list.length xs) 400))
(assert (= (list.length ys) 300))
(assert (= (set.card (set.inter (list.suffixes xs) (list.suffixes ys))) 121))
(check-sat)
;> sat
(get-value ((list.length (list.gcs xs ys))))
;> (((list.length (list.gcs xs ys)) 120))
(assert (set.subset S (set.minus (list.suffixes xs) (list.suffixes ys))))
(check-sat-assuming ((= (set.card S) 280) (= (set.card (list.heads S)) 7)))
;> sat
(check-sat-assuming ((= (set.card S) 281)))
;> unsat
(check-sat-assuming ((not (set.subset (list.heads S) (list.content xs)))))
;> unsat
(check-sat-assuming ((= (set.card T) 50) (= (list.heads T) (set.singleton 3))))
;> sat
