; Facts proved inside a scope are rebuilt after it, and go with a definition that is popped.
(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
(define-fun-rec size ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (size l) 1 (size r))))))
(declare-const t Tree)
(push)
(assert (< (size t) 0))
(check-sat)
(pop)
(push)
(define-fun-rec weight ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (weight l) 2 (weight r))))))
(check-sat-assuming ((< (weight t) (size t))))
(pop)
(push)
(define-fun-rec weight ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (weight l) (- 2) (weight r))))))
(check-sat-assuming ((< (weight t) (- (size t) 50))))
(pop)
(check-sat-assuming ((< (size t) 0)))
;> unsat
;> unsat
;> sat
;> unsat
