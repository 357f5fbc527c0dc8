(define-bridge mass (Bag Int) Int (empty 0) (unit (e) 1) (combine (a b) (+ a b)))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge evens (Bag Int) Int (empty 0) (unit (e) (- 1 (mod e 2))) (combine (a b) (+ a b)))
(define-bridge odds (Bag Int) Int (empty 0) (unit (e) (mod e 2)) (combine (a b) (+ a b)))
(define-bridge positive (Bag Int) Bool (empty true) (unit (e) (> e 0)) (combine (a b) (and a b)))
(declare-const X (Bag Int))
(declare-const Y (Bag Int))
(declare-const n Int)
(check-sat-assuming ((= (mass X) 1000000000) (= (worth X) 123456789012)))
;> sat
(check-sat-assuming ((distinct (+ (evens X) (odds X)) (mass X))))
;> unsat
(check-sat-assuming ((positive X) (< (worth X) (bag.card X))))
;> unsat
(check-sat-assuming ((= (odds X) 0) (= (worth X) 7)))
;> unsat
(check-sat-assuming ((= (odds X) 300) (= (evens X) 200) (= (worth X) 10000) (positive X)))
;> sat
(check-sat-assuming ((bag.subbag X Y) (positive Y) (> (worth X) (worth Y))))
;> unsat
(check-sat-assuming ((positive X) (bag.member 3 X) (bag.member 5 X) (< (worth X) 8)))
;> unsat
(check-sat-assuming ((= (bag.count 4 X) 1000) (positive X) (< (worth X) 4000)))
;> unsat
(check-sat-assuming ((distinct (+ (worth (bag.union_max X Y)) (worth (bag.inter_min X Y))) (+ (worth X) (worth Y)))))
;> unsat
(check-sat-assuming ((= 1 (mass X) (mass Y)) (= (worth X) (worth Y)) (distinct X Y)))
;> unsat
(check-sat-assuming ((= 2 (mass X) (mass Y)) (= (worth X) (worth Y)) (distinct X Y)))
;> sat
(check-sat-assuming ((= (worth (bag 7 n)) 7000000)))
;> sat
(check-sat-assuming ((= (worth (bag 7 n)) 7000001)))
;> unsat
