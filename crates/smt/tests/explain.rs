//! What `--explain` and the notes tell of an answer.

mod common;

#[test]
fn the_goal_comes_after_its_lemma() {
    let output = common::run(&["--explain"], include_str!("../../../examples/reverse.smt2"));
    assert_eq!(output.stdout, b"unsat\n");
    let notes = String::from_utf8(output.stderr).unwrap();
    let [goal, lemma] = notes.lines().rev().take(2).collect::<Vec<_>>()[..] else {
        panic!("{notes}")
    };
    assert!(lemma.starts_with("; (lemma (forall") && lemma.contains("(reverse (append"), "{notes}");
    assert!(
        goal.starts_with("; (goal (forall") && goal.ends_with(":by induction :on x1)"),
        "{notes}"
    );
}

#[test]
fn notes_name_an_assumed_definition_and_a_call_that_fails() {
    let notes = |definition: &str| {
        let script = format!("(set-option :verbosity 1) {definition} (check-sat)");
        String::from_utf8(common::run(&[], &script).stderr).unwrap()
    };
    let assumed = notes("(define-fun-rec f ((n Int)) Int (ite (= n 0) 0 (+ (f (- n 1)) n)))");
    assert!(assumed.contains("f is not shown to terminate"), "{assumed}");
    let failed = notes("(define-fun-rec f ((n Int)) Int (ite (= n 9) (+ (f n) 1) 0))");
    assert!(failed.contains("cannot hold at (f 9)"), "{failed}");
}

#[test]
fn an_explanation_keeps_to_the_resource_limit() {
    let script = "(declare-datatype T ((leaf) (node (l T) (r T))))
        (define-fun-rec size ((t T)) Int (match t ((leaf 0) ((node a b) (+ (size a) 1 (size b))))))
        (check-sat) (get-info :rlimit)";
    let replies = common::run(&["--explain", "--rlimit", "20000"], script).stdout;
    let digits: String =
        replies.iter().map(|&byte| char::from(byte)).filter(char::is_ascii_digit).collect();
    assert!(digits.parse::<u64>().unwrap() < 30_000, "{digits}");
}

#[test]
fn a_redundant_assertion_does_not_change_the_pace_of_induction() {
    let ticks = |extra: &str| {
        let script = include_str!("../../../examples/reverse.smt2");
        let replies = common::replies(
            &script.replace("(check-sat)", &format!("{extra} (check-sat) (get-info :rlimit)")),
        );
        let count = replies.strip_prefix("unsat\n(:rlimit ").unwrap_or_else(|| panic!("{replies}"));
        count.trim_end_matches([')', '\n']).parse::<u64>().unwrap()
    };
    let tautology =
        "(declare-const spare List) (assert (= (reverse (tail spare)) (reverse (tail spare))))";
    assert!(ticks(tautology) < 2 * ticks(""));
}

#[test]
fn a_trace_shows_rounds_strategies_and_lemmas() {
    let script = include_str!("../../../examples/reverse.smt2");
    let [rounds, lemmas] = ["--trace", "--trace=lemmas"]
        .map(|flag| String::from_utf8(common::run(&[flag], script).stderr).unwrap());
    assert!(
        rounds.contains("query: round") && rounds.contains("strategy{name=\"induction\"}:inner")
    );
    assert!(!rounds.contains("lemma ") && lemmas.contains("rule=\"recfun.unfold\""));
}

#[test]
fn a_technique_can_be_switched_off_by_flag_or_by_option() {
    let script = include_str!("../../../examples/reverse.smt2");
    let with_option = format!("(set-option :tune.induction 0){script}");
    for (flags, script, answer) in [
        (&["--tune", "induction=0"][..], script, "unknown\n"),
        (&["--tune=induction=0"], script, "unknown\n"),
        (&[], &with_option, "unknown\n"),
        (&["--tune", "symmetry=0"], script, "unsat\n"),
    ] {
        let output = common::run(&[flags, &["--rlimit", "8000000"]].concat(), script);
        assert_eq!(String::from_utf8(output.stdout).unwrap(), answer, "{flags:?}");
    }
}

#[test]
fn the_example_programs_are_verified() {
    let tree = common::run(&["--check-proofs"], include_str!("../../../examples/avl.smt2"));
    assert_eq!(tree.stdout, b"unsat\n");
    let flags = ["--check-proofs", "--explain"];
    let sort = common::run(&flags, include_str!("../../../examples/merge-sort.smt2"));
    assert_eq!(sort.stdout, b"unsat\n");
    assert!(String::from_utf8_lossy(&sort.stderr).contains(":by induction :measure (length"));
}
