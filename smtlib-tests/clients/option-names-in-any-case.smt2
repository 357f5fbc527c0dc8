; Option names are read in any letter case. Without model-based instantiation no pattern matches here.
(set-option :smt.MBQI false)
(set-option :AUTO_CONFIG false)
(set-option :Rewriter.Sort_Disjunctions false)
(set-option :TIMEOUT 50000)
(get-option :TimeOut)
(declare-fun f (Int) Int)
(declare-fun p (Int) Bool)
(assert (forall ((x Int)) (! (> (f x) x) :pattern ((p x)))))
(assert (< (f 0) 0))
(check-sat)
;> 50000
;> unknown
