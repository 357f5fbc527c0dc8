; A switch takes effect at the next check, and a wrong name or value is an error that changes nothing.
;! flag --rlimit=1000000
;! pipe
;> unsat
;> unknown
;> (error "stdin:15:1: `nothing` is not in the tuning table")
;> (error "stdin:16:1: `ranges` takes 0 to 1")
(declare-datatype T ((leaf) (node (left T) (right T))))
(define-fun-rec size ((t T)) Int (match t ((leaf 0) ((node l r) (+ (size l) 1 (size r))))))
(declare-const t T)
(assert (< (size t) 0))
(check-sat)
(set-option :tune.ranges false)
(check-sat)
(set-option :tune.nothing 1)
(set-option :tune.ranges 2)
