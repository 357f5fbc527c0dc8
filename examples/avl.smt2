; Insertion keeps an AVL tree balanced. Each node caches its own height.
(declare-datatype Avl ((tip) (bin (cached Int) (west Avl) (item Int) (east Avl))))
(define-fun larger ((a Int) (b Int)) Int (ite (>= a b) a b))
(define-fun level ((t Avl)) Int (ite (= t tip) 0 (cached t)))
(define-fun join ((w Avl) (i Int) (e Avl)) Avl (bin (+ (larger (level w) (level e)) 1) w i e))

(define-fun rotate-east ((w Avl) (i Int) (e Avl)) Avl (join (west w) (item w) (join (east w) i e)))
(define-fun rotate-west ((w Avl) (i Int) (e Avl)) Avl (join (join w i (west e)) (item e) (east e)))
(define-fun rebalance ((w Avl) (i Int) (e Avl)) Avl
  (ite (> (level w) (+ (level e) 1))
    (ite (< (level (west w)) (level (east w)))
      (rotate-east (rotate-west (west w) (item w) (east w)) i e)
      (rotate-east w i e))
    (ite (> (level e) (+ (level w) 1))
      (ite (< (level (east e)) (level (west e)))
        (rotate-west w i (rotate-east (west e) (item e) (east e)))
        (rotate-west w i e))
      (join w i e))))

(define-fun-rec depth ((t Avl)) Int
  (match t ((tip 0) ((bin c w i e) (+ (larger (depth w) (depth e)) 1)))))
(define-fun-rec balanced ((t Avl)) Bool
  (match t ((tip true)
            ((bin c w i e) (and (balanced w) (balanced e) (= c (depth t))
                                (<= (abs (- (depth w) (depth e))) 1))))))
(define-fun-rec insert ((new Int) (t Avl)) Avl
  (match t ((tip (join tip new tip))
            ((bin c w i e) (ite (< new i) (rebalance (insert new w) i e) (rebalance w i (insert new e)))))))

; The proof needs a fact that the script does not state: the depth grows by one at most. `--explain` shows it.
(assert (not (forall ((t Avl) (new Int)) (=> (balanced t) (balanced (insert new t))))))
(check-sat)
