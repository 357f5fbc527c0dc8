(declare-datatypes (A B) ((Pair (pair (first A) (second B)))))
(declare-datatypes () ((Side left right)))
(define-sort P () (Pair Side Bool))
(declare-const a P) (declare-const b P) (declare-const c P) (declare-const d P) (declare-const e P)
(check-sat-assuming ((distinct a b c d) (is-left (first a))))
;> sat
(check-sat-assuming ((distinct a b c d e)))
;> unsat
