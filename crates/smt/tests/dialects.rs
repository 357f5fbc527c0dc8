//! The command lines and replies that clients of z3 and cvc5 depend on.

mod common;

use common::{hard_script, run};

/// Standard output, where the run must succeed and leave standard error empty.
fn quiet(flags: &str, script: &str) -> String {
    let output = run(&flags.split_whitespace().collect::<Vec<_>>(), script);
    assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{flags}");
    assert!(output.status.success(), "{flags}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_flags_of_each_client_choose_its_dialect() {
    let script = "(echo \"<<DONE>>\")(get-info :version)(check-sat)";
    for flags in [
        "-in -smt2",
        "-nw -in -smt2 -v:0",
        "-smt2 -in -T:60 -t:60000 -memory:4000",
        "sat.random_seed=42 nlsat.randomize=false model.compact=false rlimit=1000",
    ] {
        assert_eq!(quiet(flags, script), "<<DONE>>\n(:version \"4.14.1\")\nsat\n");
    }
    for flags in [
        "-q --produce-models --incremental --lang smt2.6 --model-cores simple",
        "-L smtlib2 --arrays-exp --strings-exp",
        "--lang=smt2 --tlimit=60000 --bitblast=eager --ext-rew-prep=use --mbqi --full-saturate-quant",
        "--lang smt --nl-cov --tlimit-per=60000 --quiet --produce-unsat-cores --trigger-sel=max",
        "--lang=smt --no-strict-parsing --no-condense-function-values",
        "--no-interactive --quant-dsplit=none --no-cbqi --user-pat=strict --rlimit 1666666",
    ] {
        assert_eq!(quiet(flags, script), "\"<<DONE>>\"\n(:version \"1.2.1\")\nsat\n");
    }
    assert_eq!(quiet("--print-success", "(push)"), "success\n");
    assert_eq!(quiet("-in --dialect bough", "(echo \"a\")"), "\"a\"\n");
}

#[test]
fn banners_name_both_solvers() {
    let z3 = quiet("-version --dialect-version 4.16.0", "");
    assert!(z3.starts_with("Z3 version 4.16.0 - ") && z3.contains("Bough"), "{z3}");
    let cvc5 = quiet("--dialect cvc5 --version", "");
    assert!(cvc5.starts_with("This is cvc5 version 1.2.1 ") && cvc5.contains("Bough"), "{cvc5}");
    assert_eq!(quiet("--version", ""), format!("bough {}\n", env!("CARGO_PKG_VERSION")));
}

#[cfg(unix)]
#[test]
fn the_name_of_the_program_chooses_dialect_and_version() {
    use std::os::unix::process::CommandExt;
    let banner = |name: &str, version: Option<&str>| {
        let mut command = common::bough();
        command.arg0(name).arg("--version").envs(version.map(|v| ("BOUGH_DIALECT_VERSION", v)));
        String::from_utf8(command.output().unwrap().stdout).unwrap()
    };
    assert!(banner("/opt/bin/z3", None).starts_with("Z3 version 4.14.1 "));
    assert!(banner("z3-4.12.1", None).starts_with("Z3 version 4.12.1 "));
    assert!(banner("cvc5", Some("1.1.2")).starts_with("This is cvc5 version 1.1.2 "));
}

#[test]
fn an_unknown_flag_gets_the_nearest_known_one() {
    for (flags, meant) in [
        (&["--timeuot", "3"][..], "`--timeout`"),
        (&["-smt"], "`-smt2`"),
        (&["-q", "--incrementl"], "`--incremental`"),
        (&["-q", "--tlimit-pre=3"], "`--tlimit-per`"),
        (&["rlimt=3"], "`rlimit`"),
        (&["-T:soon"], "takes a numeral"),
        (&["--lang", "sygus2"], "unsupported"),
    ] {
        let output = run(flags, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains(meant) && message.contains("Usage"), "{message}");
        assert_eq!(output.status.code(), Some(2));
    }
}

#[test]
fn names_on_the_command_line_are_read_in_any_letter_case() {
    for flags in [
        "TimeOut=7 AUTO_CONFIG=false Smt.Arith.Solver=2",
        "--TLIMIT-PER 7 --Incremental --NO-CBQI --maxCutsInContext=3",
        "--Timeout 7ms --DIALECT=cvc5 --Trigger-Sel=max",
    ] {
        assert_eq!(quiet(flags, "(get-option :timeout)"), "7\n", "{flags}");
    }
    assert_eq!(quiet("smt.MBQI=false", "(get-option :smt.mbqi)"), "false\n");
}

#[test]
fn a_flag_that_would_change_the_answers_is_refused() {
    for flags in [
        "rewriter.hi_div0=false",
        "-in SMT.ARITH.IGNORE_INT=true",
        "smt.max_conflicts=10",
        "-q --global-negate",
        "--solve-real-as-int -q",
        "-q --solve-int-as-bv=8",
        "-q --solve-int-as-bv 8",
        "-q --No-Dt-Cyclic",
    ] {
        let output = run(&flags.split(' ').collect::<Vec<_>>(), "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(message.contains("which would change the answers"), "{message}");
        assert_eq!(output.status.code(), Some(2));
    }
    for flags in ["rewriter.hi_div0=true", "-q --no-global-negate --dt-cyclic --solve-int-as-bv=0"]
    {
        assert_eq!(quiet(flags, "(check-sat)"), "sat\n");
    }
}

#[test]
fn reasons_are_in_the_words_of_the_dialect() {
    let script = hard_script() + "(check-sat)(get-info :reason-unknown)";
    for (flags, reason) in [
        ("rlimit=1000", "\"max. resource limit exceeded\""),
        ("-t:10", "\"timeout\""),
        ("-q --rlimit=100", "resourceout"),
        ("--tlimit-per=10", "timeout"),
    ] {
        assert_eq!(quiet(flags, &script), format!("unknown\n(:reason-unknown {reason})\n"));
    }
    assert_eq!(quiet("-in", &(hard_script() + "(check-sat-using (try-for smt 10))")), "unknown\n");
}

#[test]
fn the_reported_resource_count_is_enough_to_replay() {
    let script = "(declare-const x Int)(declare-const y Int)\
        (assert (or (< 0 (* 3 x) 3) (= (* 2 x) (+ 1 (* 4 y)))))(check-sat)";
    let report = quiet("-st", script);
    let count = report.split(":rlimit-count ").nth(1).unwrap().split_whitespace().next().unwrap();
    assert_eq!(quiet(&format!("rlimit={count}"), script), "unsat\n");
    let statistics = run(&["--stats-internal"], script).stderr;
    assert!(String::from_utf8_lossy(&statistics).contains("resource::resourceUnitsUsed = "));
}

#[test]
fn a_limit_on_the_run_ends_it() {
    let script = hard_script() + "(check-sat)(echo \"too late\")";
    assert_eq!(quiet("-T:1", &script), "timeout\n");
    let output = run(&["--tlimit=20"], &script);
    assert!(output.stdout.is_empty());
    assert!(String::from_utf8_lossy(&output.stderr).contains("interrupted by timeout"));
}
