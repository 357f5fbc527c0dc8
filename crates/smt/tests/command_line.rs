//! The binary as a client or a shell sees it: pipes, flags, exit status, and very deep input.

mod common;

use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::path::Path;

use common::{bough, hard_script, nested, replies, run, scratch, start};

#[test]
fn each_reply_comes_before_the_next_command_is_sent() {
    let mut child = start(&[]);
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    for (command, reply) in [
        ("(set-option :print-success true)", "success"),
        ("(declare-const p Bool)", "success"),
        ("(assert p)", "success"),
        ("(check-sat)", "sat"),
        ("(get-value (p))", "((p true))"),
        ("(exit)", "success"),
    ] {
        input.write_all(command.as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), reply);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let mut child = start(&[]);
    drop(child.stdout.take());
    let mut input = child.stdin.take().unwrap();
    // Another test's child may hold a copy of the pipe for an instant, so ask until the run ends.
    while input.write_all(b"(check-sat)").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn a_redirected_file_is_a_file() {
    let path = scratch("redirected.smt2");
    fs::write(&path, "(assert nonsense)(check-sat)").unwrap();
    let output = bough().stdin(File::open(path).unwrap()).output().unwrap();
    assert_eq!(output.stdout, b"(error \"stdin:1:9: unknown symbol `nonsense`\")\n");
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn bad_arguments() {
    let missing = run(&["no-such-file.smt2"], "");
    assert!(missing.stdout.starts_with(b"(error \"no-such-file.smt2: cannot be opened"));
    assert_eq!(missing.status.code(), Some(1));
    assert_eq!(run(&["--timeout", "soon"], "").status.code(), Some(2));
}

#[test]
fn a_limit_gives_unknown_and_leaves_the_solver_usable() {
    let queries = "(check-sat)(get-info :reason-unknown)(pop)(set-option :timeout 0)(check-sat)";
    let timed = run(&["--timeout", "20ms"], &format!("(push){}{queries}", hard_script()));
    assert_eq!(
        String::from_utf8_lossy(&timed.stdout),
        "unknown\n(:reason-unknown \"timeout\")\nsat\n"
    );
    let counted = replies(&format!(
        "(set-option :reproducible-resource-limit 100000)(push){}{queries}",
        hard_script()
    ));
    assert_eq!(counted, "unknown\n(:reason-unknown \"max. resource limit exceeded\")\nsat\n");
}

#[test]
fn statistics_go_to_standard_error_only_when_asked_for() {
    assert!(run(&[], "(check-sat)").stderr.is_empty());
    assert!(String::from_utf8_lossy(&run(&["--stats"], "(check-sat)").stderr).contains(":time "));
}

#[test]
fn replies_can_go_to_a_file() {
    let path = scratch("channel.txt");
    fs::write(&path, "").unwrap();
    let script = format!("(set-option :regular-output-channel \"{}\")(check-sat)", path.display());
    assert_eq!(replies(&script), "");
    assert_eq!(fs::read_to_string(path).unwrap(), "sat\n");
}

#[test]
fn the_manual_has_the_options_table() {
    let page = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/reference/options.md");
    let manual = fs::read_to_string(page).unwrap();
    let table = String::from_utf8(run(&["--help-options"], "").stdout).unwrap();
    assert!(
        manual.ends_with(&table),
        "docs/reference/options.md should end with the output of `bough --help-options`"
    );
}

#[test]
fn deep_lets_and_annotations() {
    let lets = nested("(let ((p (not p))) ", "p", ")");
    let annotations = nested("(! ", "(not p)", " :weight 1)");
    let script = format!(
        "(declare-const p Bool)(assert {lets})(check-sat)(assert {annotations})(check-sat)"
    );
    assert_eq!(replies(&script), "sat\nunsat\n");
}

#[test]
fn deep_values_are_read_and_printed() {
    let value = nested("(s ", "z", ")");
    let script = format!(
        "(declare-datatype N ((z) (s (p N))))(declare-const n N)(assert (= n {value}))(check-sat)(get-value (n))"
    );
    assert!(replies(&script) == format!("sat\n((n {value}))\n"));
}

#[test]
fn deep_sorts_and_deep_errors() {
    let sort = nested("(Box ", "Bool", ")");
    assert_eq!(
        replies(&format!(
            "(declare-sort Box 1)(declare-const b {sort})(assert (= b b))(check-sat)"
        )),
        "sat\n"
    );
    assert!(
        replies(&format!("(assert {})", nested("(not ", "q", ")")))
            .ends_with("unknown symbol `q`\")\n")
    );
    assert!(replies(&format!("(assert {})", nested("(", "q", ")"))).starts_with("(error"));
}
