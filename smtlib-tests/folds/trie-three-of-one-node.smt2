(declare-datatype Trie ((none) (branch (final Bool) (zero Trie) (one Trie))))
(define-fun-rec nodes ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ 1 (nodes a) (nodes b))))))
(declare-const t Trie)
(declare-const u Trie)
(declare-const v Trie)
(assert (distinct t u v))
(assert (= (nodes t) (nodes u) (nodes v) 1))
(check-sat)
;> unsat
