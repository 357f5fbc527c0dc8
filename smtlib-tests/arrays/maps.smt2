(define-sort Counts () (Array Int Int))
(declare-const a Counts)
(declare-const b Counts)
(declare-const k Int)
(declare-fun f (Int) Int)
(define-fun shift ((x Int)) Int (+ x k))
(define-fun-rec triangle ((n Int)) Int (ite (<= n 0) 0 (+ n (triangle (- n 1)))))
(check-sat-assuming ((distinct ((_ map (+ (Int Int) Int)) a b) ((_ map (+ (Int Int) Int)) b a))))
;> unsat
(check-sat-assuming ((= ((_ map shift) a) a) (> k 0)))
;> unsat
(check-sat-assuming ((= ((_ map f) a) b) (distinct a b) (= (select a 1) (select a 2)) (distinct (select b 1) (select b 3))))
;> sat
(check-sat-assuming ((= ((_ map triangle) a) (store ((as const Counts) 1) 5 6))))
;> sat
(declare-const s (Array Int Bool))
(declare-const t (Array Int Bool))
(check-sat-assuming ((not (subset (setminus s t) (union s (complement t))))))
;> unsat
