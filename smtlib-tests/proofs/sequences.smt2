; The lemmas and the rewrites of sequences and strings.
;! flag --check-proofs
(declare-const x String)
(declare-const y String)
(declare-const s (Seq Int))
(declare-const t (Seq Int))
(declare-const i Int)
(declare-datatype Rose ((rose (children (Seq Rose)))))
(declare-const r Rose)
(declare-const others (Seq Rose))
(check-sat-assuming ((= (str.++ x "a") (str.++ "b" x))))
;> unsat
(check-sat-assuming ((= (str.++ x "ab") (str.++ "ab" x)) (= (str.len x) 7)))
;> unsat
(check-sat-assuming ((= (str.++ x "ab" y) (str.++ y "ba" x)) (= (str.len x) (str.len y))))
;> unsat
(check-sat-assuming ((= (str.++ "a" x y) (str.++ y x "b"))))
;> unsat
(check-sat-assuming ((not (str.contains (str.++ x "needle" y) "eed"))))
;> unsat
(check-sat-assuming ((str.contains x y) (not (str.contains (str.++ "a" x) y))))
;> unsat
(check-sat-assuming ((distinct (str.replace x y y) x)))
;> unsat
(check-sat-assuming ((distinct (str.replace "banana" "an" "") "bana")))
;> unsat
(check-sat-assuming ((distinct (str.indexof "banana" "an" 2) 3)))
;> unsat
(check-sat-assuming ((= (str.substr "abcdefgh" i 3) "ced")))
;> unsat
(check-sat-assuming ((<= 0 i) (< i (seq.len s)) (distinct (seq.nth (seq.update s i (seq.unit 7)) i) 7)))
;> unsat
(check-sat-assuming ((<= 0 i) (distinct s (seq.++ (seq.extract s 0 i) (seq.extract s i (seq.len s))))))
;> unsat
(check-sat-assuming ((seq.prefixof s t) (seq.suffixof t s) (distinct s t)))
;> unsat
(check-sat-assuming ((= (seq.unit i) (seq.unit 2)) (distinct i 2)))
;> unsat
(check-sat-assuming ((= r (rose (seq.++ others (seq.unit r))))))
;> unsat
