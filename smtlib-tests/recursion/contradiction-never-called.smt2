; A definition that no function satisfies refutes the script without being called.
;> unsat
(define-fun-rec liar ((n Int)) Bool (not (liar n)))
(check-sat)
