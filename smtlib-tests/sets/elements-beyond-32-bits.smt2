; Elements of an uninterpreted sort stay different, however high their numbers.
;> sat
;> (((set.member (set.choose t) t) true) ((set.member (set.choose t) s) false) ((set.member (set.choose u) u) true) ((= (set.choose s) (set.choose u)) false))
(declare-sort U 0)
(declare-const s (Set U))
(declare-const t (Set U))
(declare-const u (Set U))
(assert (= (set.card s) (set.card u) 10000000000))
(assert (= (set.card t) 2))
(assert (= (set.card (set.union s (set.union t u))) 20000000002))
(check-sat)
(get-value ((set.member (set.choose t) t) (set.member (set.choose t) s) (set.member (set.choose u) u) (= (set.choose s) (set.choose u))))
