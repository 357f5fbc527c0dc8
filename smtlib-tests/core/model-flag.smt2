;! flag --model
(declare-const |a b| Bool)
(define-fun hidden () Bool |a b|)
(declare-const n Int)
(assert (and hidden (= (+ n 5) 2)))
(check-sat)
;> sat
;> (
;>   (define-fun |a b| () Bool true)
;>   (define-fun n () Int (- 3))
;> )
