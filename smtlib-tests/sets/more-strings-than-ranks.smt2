; A set of 3^(2^20) strings has members too long to number, and the check ends all the same.
;> unknown
;> "next"
(set-option :timeout 500)
(define-fun sq ((x Int)) Int (* x x))
(define-fun p5 ((x Int)) Int (sq (sq (sq (sq (sq x))))))
(declare-const s (Set String))
(declare-const t (Set String))
(assert (= (set.card s) (p5 (p5 (p5 (p5 3))))))
(assert (= (set.card t) 1))
(assert (= (set.card (set.inter s t)) 0))
(assert (= (str.len (set.choose (set.union t t))) (str.len (set.choose t))))
(check-sat)
(echo "next")
