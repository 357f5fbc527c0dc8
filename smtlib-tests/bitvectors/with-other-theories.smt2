(declare-const S (Set (_ BitVec 32)))
(check-sat-assuming ((> (set.card S) 4294967296)))
;> unsat
(check-sat-assuming ((= (set.card S) 4294967295) (not (set.member #x00000007 S))))
;> sat
(declare-datatype Bytes ((end) (byte (first (_ BitVec 8)) (rest Bytes))))
(define-fun-rec checksum ((b Bytes)) (_ BitVec 8) (match b ((end #x00) ((byte x r) (bvxor x (checksum r))))))
(declare-const b Bytes)
(declare-const x (_ BitVec 8))
(check-sat-assuming ((distinct (checksum (byte x (byte x b))) (checksum b))))
;> unsat
(check-sat-assuming ((= (checksum b) #x2a) (= ((_ int_to_bv 8) 300) (first b))))
;> sat
