;! pipe
;! status 1
(define-bridge worth (Set Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(define-bridge last (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (ite (= b 0) a b)))
(define-bridge top (Set Int) Int (empty 0) (unit (e) e) (combine (a b) (ite (< a b) b a)))
(define-bridge gap (Bag Int) Int (empty 0) (unit (e) (abs e)) (combine (a b) (abs (- a b))))
(define-bridge late (Bag Int) Int (empty 0) (unit (e) 1) (combine (a b) (ite (> a 1000) a (+ a b))))
(define-bridge f Int Int (empty 0) (unit (e) e) (combine (a b) a))
(define-bridge f (Bag Int) Int (empty 0) (unit (e) true) (combine (a b) a))
(define-bridge f (Bag Int) Int (empty 0) (unit (e) e) (combine (a) a))
(define-bridge worth (Bag Int) Int (empty 0) (unit (e) e) (combine (a b) (+ a b)))
(check-sat)
(get-value ((worth (bag 3 1000000000000))))
