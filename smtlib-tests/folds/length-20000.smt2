(set-logic ALL)
(set-info :status sat)
(declare-datatype IList ((nil) (cons (head Int) (tail IList))))
(define-fun-rec len ((l IList)) Int
  (match l ((nil 0)
            ((cons h r) (+ 1 (len r))))))
(define-fun-rec total ((l IList)) Int
  (match l ((nil 0)
            ((cons h r) (+ h (total r))))))
(declare-const xs IList)
(assert (= (len xs) 20000))
(assert (= (total xs) 7))
(check-sat)
;> sat
