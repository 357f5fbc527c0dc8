(declare-datatype Trie ((none) (branch (final Bool) (zero Trie) (one Trie))))
(define-fun-rec words ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ (ite f 1 0) (words a) (words b))))))
(define-fun-rec nodes ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ 1 (nodes a) (nodes b))))))
(declare-const t Trie)
(assert (> (words t) (nodes t)))
(check-sat)
;> unsat
