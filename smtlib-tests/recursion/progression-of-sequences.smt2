; Extrapolating the lengths of a shrinking sequence must not give a run a negative length. There is no such list.
;! flag --rlimit=3000000
;> unknown
(declare-datatype L ((nil) (cons (hd Int) (tl L))))
(declare-const l L)
(define-fun-rec len ((l L)) Int (ite ((_ is nil) l) 0 (+ 1 (len (tl l)))))
(define-fun-rec signs ((l L)) (Seq Bool)
  (ite ((_ is nil) l) (as seq.empty (Seq Bool)) (seq.++ (seq.unit (> (hd l) 0)) (signs (tl l)))))
(define-fun-rec half ((l L)) Real (ite ((_ is nil) l) 0 (+ 0.5 (half (tl l)))))
(assert (> (seq.len (signs l)) (* 2 (half l))))
(check-sat)
