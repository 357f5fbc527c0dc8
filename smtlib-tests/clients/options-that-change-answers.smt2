; An option of z3 or cvc5 that would change an answer is refused, unless its value says what holds anyway.
(set-option :print-success true)
;> success
(set-option :rewriter.hi_div0 false)
;> unsupported
(set-option :rewriter.hi_div0 true)
;> success
(set-option :SMT.Arith.Ignore-Int true)
;> unsupported
(set-option :SMT.Arith.Ignore-Int false)
;> success
(set-option :smt.array.extensional false)
;> unsupported
(set-option :smt.array.extensional true)
;> success
(set-option :encoding "ascii")
;> unsupported
(set-option :encoding "unicode")
;> success
(set-option :smt.max_conflicts 10)
;> unsupported
(set-option :smt.max_conflicts 4294967295)
;> success
(set-option :global-negate true)
;> unsupported
(set-option :global-negate false)
;> success
(set-option :solve-int-as-bv 8)
;> unsupported
(set-option :solve-int-as-bv 0)
;> success
(set-option :strings-alpha-card 2)
;> unsupported
(set-option :strings-alpha-card 196608)
;> success
(set-option :inst-max-rounds 1)
;> unsupported
(set-option :inst-max-rounds -1)
;> success
(set-option :dump-unsat-cores true)
;> unsupported
(set-option :dump-unsat-cores false)
;> success
; z3 has no such module.
(set-option :smtt.mbqi false)
;> unsupported
