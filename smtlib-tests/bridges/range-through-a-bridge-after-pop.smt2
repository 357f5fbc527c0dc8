; The range of h rests on w through the bridge, and goes with the scope that completed w.
;> unsat
;> sat
(declare-datatype T ((leaf) (node (left T) (key Int) (right T))))
(define-catamorphism w ((k Int)) Int weight)
(define-bridge b (Seq Int) Int (empty 0) (unit (e) (w e)) (combine (x y) (+ x y)))
(define-fun-rec h ((t T)) Int (match t ((leaf 0) ((node l k r) (+ (h l) (b (seq.unit k)) (h r))))))
(declare-const t T)
(push)
(define-fun weight () Int 1)
(assert (< (h t) 0))
(check-sat)
(pop)
(define-fun weight () Int (- 1))
(assert (< (h t) (- 100)))
(check-sat)
