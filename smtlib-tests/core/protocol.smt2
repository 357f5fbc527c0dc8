(set-option :print-success true)
;> success
(set-option :smt.mbqi false)
;> success
(set-option :auto_config false)
;> success
(set-option :finite-model-find true)
;> success
(set-option :produce-unsat-core true)
;> unsupported
(set-option :produce-assertions true)
;> success
(get-option :print-success)
;> true
(get-info :name)
;> (:name "Bough")
(echo "a ""quoted"" word")
;> "a ""quoted"" word"
(assert (=>   false true))
;> success
(get-assertions)
;> (
;>   (=> false true)
;> )
(get-proof)
;> (error "protocol.smt2:25:1: proof is not available: the present assertions have not been checked")
(reset)
;> success
(get-option :print-success)
;> false
(exit)
(check-sat)
