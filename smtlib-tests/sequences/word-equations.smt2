(declare-const x String)
(declare-const y String)
(declare-const z String)
(check-sat-assuming ((= (str.++ "a" x) (str.++ x "b"))))
;> unsat
(check-sat-assuming ((= (str.++ x "ab" y z) (str.++ y "bb" x "c"))))
;> unsat
(check-sat-assuming ((= (str.++ x y) (str.++ y x)) (distinct (str.++ x x y) (str.++ y x x))))
;> unsat
(check-sat-assuming ((str.contains x (str.++ y z)) (not (str.contains x z))))
;> unsat
(assert (= (str.++ x "ab") (str.++ "ba" x)))
(assert (< 3 (str.len x) 7))
(check-sat)
;> sat
(get-value (x))
;> ((x "babab"))
(check-sat-assuming ((= (str.++ y "abc") (str.++ "acb" y))))
;> unsat
(check-sat-assuming ((= (str.++ y "abab") (str.++ "abab" y)) (= (mod (str.len y) 2) 1)))
;> unsat
(check-sat-assuming ((= (str.++ y "cab" z) "abcbacabcbacbbacab") (> (str.len y) 5) (> (str.len z) 0)))
;> unsat
(check-sat-assuming ((= (str.++ y "cab" z) "abcbacabcbacbbacab") (> (str.len y) 5)))
;> sat
(check-sat-assuming ((str.suffixof y (str.++ y "cc")) (str.prefixof "a" y)))
;> unsat
