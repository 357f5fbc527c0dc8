; g(1) calls g(1) through a map, so g does not terminate.
;> unsat
;> (:assumptions ("g is not shown to terminate, and its definition is taken to be consistent"))
;> (:folds ((g :terminates unknown :fold false :associative false
;>   :facts ())))
(define-fun-rec g ((n Int)) Int (ite (<= n 0) 0 (+ 1 (select ((_ map g) ((as const (Array Int Int)) n)) 0))))
(check-sat)
(get-info :assumptions)
(get-info :folds)
