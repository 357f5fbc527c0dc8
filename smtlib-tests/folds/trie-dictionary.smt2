(declare-datatype Trie ((none) (branch (final Bool) (zero Trie) (one Trie))))
(define-fun larger ((a Int) (b Int)) Int (ite (< a b) b a))
(define-fun-rec words ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ (ite f 1 0) (words a) (words b))))))
(define-fun-rec depth ((t Trie)) Int (match t ((none 0) ((branch f a b) (+ 1 (larger (depth a) (depth b)))))))
(define-fun-rec trimmed ((t Trie)) Bool
  (match t ((none true) ((branch f a b) (and (or f (distinct a none) (distinct b none)) (trimmed a) (trimmed b))))))
(declare-const t Trie)
(assert (trimmed t))
(assert (= (words t) 200))
(assert (= (depth t) 12))
(check-sat)
;> sat
