; There are only 2^65536 words, so the answer is never sat.
;> unknown
(define-fun all () Int (+ 1 (ubv_to_int (bvnot (_ bv0 65536)))))
(declare-const s (Set (_ BitVec 65536)))
(assert (> (set.card s) all))
(check-sat)
