(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(declare-const xs IList)
(declare-const ys IList)
(declare-const zs IList)
(assert (list.suffix ys xs))
(assert (> (list.length ys) 1000000000000))
(check-sat-assuming ((< (list.length xs) 1000000000000)))
;> unsat
(check-sat)
;> unknown
(get-info :reason-unknown)
;> (:reason-unknown "(incomplete a model needs more than 1000000 lists of sort IList, too many to build)")
