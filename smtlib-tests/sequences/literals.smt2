;! pipe
(declare-const x String)
(assert (= x "\u{48}\u0069 ""\n"" \u{1F600}\u{30000}"))
(check-sat)
;> sat
(get-value (x (str.len x)))
;> ((x "Hi ""\u{5c}n"" \u{1f600}\u{5c}u{30000}") ((str.len x) 18))
(assert (str.in_re x re.all))
;> (error "stdin:8:22: unsupported: the symbol `re.all` belongs to regular expressions")
(assert (= x (str.++ x (seq.unit 1))))
;> (error "stdin:10:15: argument 2 of `str.++` must have sort String, but has sort (Seq Int)")
;! status 1
