; Only a definition that neither terminates nor is tail recursive is an assumption.
;> sat
;> (:assumptions ())
;> unknown
;> (:reason-unknown "(incomplete sat if the definition of fact is consistent, which is not shown)")
(set-option :strict-definitions true)
(define-fun-rec next-even ((n Int)) Int (ite (= (mod n 2) 0) n (next-even (+ n 1))))
(assert (= (next-even 3) 4))
(check-sat)
(get-info :assumptions)
(define-fun-rec fact ((n Int)) Int (ite (= n 0) 1 (* n (fact (- n 1)))))
(check-sat)
(get-info :reason-unknown)
