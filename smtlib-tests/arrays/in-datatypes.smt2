(declare-datatype Trie ((none) (branch (children (Array Int Trie)))))
(declare-const t Trie)
(declare-const a (Array Int Trie))
(check-sat-assuming ((= t (branch (store a 0 t)))))
;> unsat
(check-sat-assuming ((= t (branch (store a 0 none))) (= (select a 1) t)))
;> unsat
(check-sat-assuming ((= t (branch (store a 0 none))) (= (select a 0) t)))
;> sat
