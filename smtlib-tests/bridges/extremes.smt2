(declare-datatype Option ((none) (some (value Int))))
(define-bridge least (Set Int) Option (empty none) (unit (e) (some e))
  (combine (a b) (ite (= a none) b (ite (= b none) a (ite (< (value a) (value b)) a b)))))
(define-bridge norm (Set Int) Int (empty 0) (unit (e) (abs e)) (combine (a b) (ite (< a b) b a)))
(define-bridge allEven (Set Int) Bool (empty true) (unit (e) (= (mod e 2) 0)) (combine (a b) (and a b)))
(declare-const A (Set Int))
(declare-const B (Set Int))
(check-sat-assuming ((= (least A) (some 5)) (not (set.member 5 A))))
;> unsat
(check-sat-assuming ((= (least A) (some 5)) (set.member 4 A)))
;> unsat
(check-sat-assuming ((set.subset A B) (> (norm A) (norm B))))
;> unsat
(check-sat-assuming ((allEven A) (not (allEven (set.inter A B)))))
;> unsat
(check-sat-assuming ((allEven A) (= (norm A) 7)))
;> unsat
(check-sat-assuming ((allEven A) (= (set.card A) 1000) (= (least A) (some (- 5000)))))
;> sat
(check-sat-assuming ((= (set.card A) 41) (= (norm A) 20)))
;> sat
(check-sat-assuming ((= (set.card A) 4) (= (norm A) 1)))
;> unsat
(check-sat-assuming ((not (allEven A)) (allEven (set.minus A B)) (= (set.card B) 3)))
;> sat
