(declare-datatype Trie ((none) (branch (final Bool) (zero Trie) (one Trie))))
(define-fun-rec words ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ (ite f 1 0) (words a) (words b))))))
(define-fun-rec nodes ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ 1 (nodes a) (nodes b))))))
(define-fun-rec trimmed ((t Trie)) Bool
  (match t ((none true) ((branch f a b) (and (or f (distinct a none) (distinct b none)) (trimmed a) (trimmed b))))))
(declare-const t Trie)
(assert (trimmed t))
(assert (= (words t) 1))
(assert (= (nodes t) 500))
(check-sat)
;> sat
