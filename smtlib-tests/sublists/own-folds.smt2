; A user's length and content are proved to be the built-in ones.
(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(declare-const zs IList)
(define-fun-rec size ((l IList)) Int (match l ((nil 0) ((cons h t) (+ 1 (size t))))))
(define-fun-rec keys ((l IList)) (Set Int)
  (ite (= l nil) (as set.empty (Set Int)) (set.insert (head l) (keys (tail l)))))
(assert (list.suffix ys xs))
(check-sat-assuming ((> (size ys) (size xs))))
;> unsat
(check-sat-assuming ((distinct (size xs) (list.length xs))))
;> unsat
(check-sat-assuming ((not (set.subset (keys ys) (list.content xs)))))
;> unsat
(check-sat-assuming ((= (size xs) 700) (= (size ys) 200) (= (set.card (keys xs)) 650)))
;> sat
