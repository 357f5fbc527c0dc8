//! Proofs that must be rejected: those that would refute a satisfiable script, and short ones that ask for vast work.

use bough_check::{Dialect, check};

/// Why the steps are rejected, as the refutation of a script with these declarations.
fn reason(declarations: &str, lines: &str) -> String {
    let script = format!("{declarations} (check-sat)");
    let proof = format!("(bough-proof 1) (query 1) (sort s0 Bool) {lines}");
    check(script.as_bytes(), proof.as_bytes(), Dialect::Standard).unwrap_err().to_string()
}

#[test]
fn a_cycle_that_keeps_no_values_apart_makes_no_sort_infinite() {
    let spare =
        "(sort s1 (_ declared P 0)) (fresh f0 s1) (fresh f1 s1) (term t0 s1 f0) (term t1 s1 f1)
        (term t2 s0 = t0 t1) (spare c0 (~t2) t0 :fresh t1)";
    for (inner, is_infinite) in [("(Array T Unit)", false), ("(U T)", false), ("(Set T)", true)] {
        let declarations = format!(
            "(declare-sort U 1) (declare-datatype Unit ((unit))) (declare-datatype T ((mk (part {inner}))))
             (declare-datatype P ((pair (first T) (second {inner}))))"
        );
        let found = reason(&declarations, spare);
        let expected = if is_infinite { "the proof ends" } else { "step c0: spare" };
        assert!(found.contains(expected), "{inner}: {found}");
    }
}

#[test]
fn a_chosen_symbol_must_be_new() {
    let lines =
        "(symbol f0 p 0) (fresh f1 s0) (term t0 s0 f0) (term t1 s0 f1) (term t2 s0 (_ variable x))
        (term t3 s0 exists t2 t2) (term t4 s0 forall t2 t2)";
    for steps in [
        "(witness c0 (~t3 t0) t3 :fresh t0)",
        "(witness c0 (~t3 t1) t3 :fresh t1) (witness c1 (t4 ~t1) t4 :fresh t1)",
    ] {
        assert!(
            reason("(declare-const p Bool)", &format!("{lines} {steps}")).contains("not fresh")
        );
    }
}

#[test]
fn a_symmetry_must_hold_and_come_first() {
    let lines = "(symbol f0 p 0) (symbol f1 q 0) (term t0 s0 f0) (term t1 s0 f1) (term t2 s0 true) (term t3 s0 not t1)
        (term t4 s0 and t0 t3) (term t5 s0 or t0 t3) (term t6 s0 and t5 t2) (term t7 s0 or t4 t6)";
    let declared = "(declare-const p Bool) (declare-const q Bool)";
    let run = |assertion: &str, steps: &str| {
        reason(&format!("{declared} (assert {assertion})"), &format!("{lines} {steps}"))
    };
    let (first, second) = (
        "(symmetry c0 (t7) t0 t1 t0 2 0 1)",
        "(resolution c0 (t2)) (symmetry c1 (t7) t0 t1 t0 2 0 1)",
    );
    assert!(run("(or q p)", first).contains("the proof ends"));
    assert!(run("(or q (not p))", first).contains("step c0: symmetry"));
    assert!(run("(or q p)", second).contains("step c1: symmetry"));
}

#[test]
fn a_short_proof_cannot_ask_for_vast_work() {
    // Each level binds a different variable in each of two copies, so the standard forms double.
    let depth = 40;
    let mut lines: String =
        (0..2 * depth).map(|at| format!("(term t{at} s0 (_ variable x))")).collect();
    let variables: String = (0..2 * depth).map(|at| format!(" t{at}")).collect();
    lines += &format!("(term t{} s0 and{variables})", 2 * depth);
    for level in 0..depth {
        let (body, x, y) = (2 * depth + 3 * level, 2 * level, 2 * level + 1);
        lines += &format!(
            "(term t{} s0 forall t{x} t{body}) (term t{} s0 forall t{y} t{body})",
            body + 1,
            body + 2
        );
        lines += &format!("(term t{} s0 and t{} t{})", body + 3, body + 1, body + 2);
    }
    lines += &format!(
        "(term t{0} s0 forall{variables} t{1}) (assume c0 (t{0}))",
        5 * depth + 1,
        5 * depth
    );
    assert!(reason("", &lines).contains("more work than a proof of this length may"));
}
