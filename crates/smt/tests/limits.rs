//! What happens at the stated limits, and on large inputs below them.

mod common;

use common::{hard_script, nested, replies, run};

fn repeat(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

#[test]
fn what_would_explode_is_refused_and_the_solver_goes_on() {
    let functions =
        repeat(40, |n| format!("(define-fun f{} ((x Int)) Int (f{n} (f{n} x)))", n + 1));
    let sorts = repeat(40, |n| format!("(define-sort S{} () (Array S{n} S{n}))", n + 1));
    for (script, cause) in [
        (format!("(declare-fun f0 (Int) Int){functions}"), "expand to more than 1000000 terms"),
        (format!("(declare-sort S0 0){sorts}"), "expands to more than 1000000 symbols"),
        (format!("(declare-const s {})", nested("(Set ", "Int", ")")), "nests more than 200"),
        (
            format!("(assert (= 1 (set.card {})))", nested("(set.singleton ", "0", ")")),
            "nests more than 200",
        ),
        (format!("(assert (< 0 {}))", "7".repeat(1_000_001)), "more than 1000000 digits"),
        ("(declare-const w (_ BitVec 65537))".into(), "from 1 to 65536"),
    ] {
        let output = replies(&(script + "(check-sat)"));
        assert!(
            output.lines().next().unwrap().contains(cause) && output.ends_with("\nsat\n"),
            "{output}"
        );
    }
}

#[test]
fn sorts_at_the_limit_have_values() {
    for open in ["(Set ", "(Seq ", "(Array Int ", "(Box "] {
        let sort = open.repeat(200) + "Int" + &")".repeat(200);
        let script = format!(
            "(declare-datatypes ((Box 1)) ((par (T) ((none) (box (item T))))))\
             (declare-const a {sort})(declare-const b {sort})(assert (distinct a b))(check-sat)"
        );
        assert_eq!(replies(&script), "sat\n", "{open}");
    }
}

#[test]
fn a_number_that_would_not_fit_in_memory_gives_unknown() {
    let squares = repeat(60, |n| format!("(define-const a{} Int (* a{n} a{n}))", n + 1));
    let script =
        format!("(define-const a0 Int 3){squares}(check-sat-assuming ((< 0 a60)))(check-sat)");
    assert_eq!(replies(&script), "unknown\nsat\n");
}

/// The limit on ticks is what shows that the work is linear.
#[test]
fn long_lists_and_wide_distincts_take_linear_work() {
    let (count, limit) = (5000, ["--rlimit", "2000000"]);
    let constants = |sort: &str| repeat(count, |n| format!("(declare-const x{n} {sort})"));
    let list = repeat(count, |n| format!("(cons x{n} ")) + "nil" + &")".repeat(count);
    let script = format!(
        "(declare-datatype L ((nil) (cons (hd Int) (tl L)))){}\
         (define-fun-rec len ((l L)) Int (ite (is-nil l) 0 (+ 1 (len (tl l)))))\
         (assert (distinct (len {list}) {count}))(check-sat)",
        constants("Int")
    );
    assert_eq!(run(&limit, &script).stdout, b"unsat\n");
    for sort in ["Int", "(_ BitVec 32)"] {
        let script = format!(
            "{}(assert (distinct {}))(check-sat)",
            constants(sort),
            repeat(count, |n| format!(" x{n}"))
        );
        assert_eq!(run(&limit, &script).stdout, b"sat\n", "{sort}");
    }
}

/// Every element meets every union here, so a loop that spent no ticks would make 10^8 lemmas.
#[test]
fn the_resource_limit_stops_a_quadratic_round_of_lemmas() {
    let count = 10_000;
    let bag =
        repeat(count, |n| format!("(bag.union_disjoint (bag {n} 1) ")) + "b" + &")".repeat(count);
    let script = format!(
        "(declare-const b (Bag Int))(declare-fun p ((Bag Int)) Bool)(assert (p {bag}))(check-sat)"
    );
    assert_eq!(run(&["--rlimit", "1000000"], &script).stdout, b"unknown\n");
}

#[test]
fn the_memory_limit_gives_unknown_and_keeps_the_assertions() {
    let script = "(declare-const p Bool)(assert p)(push)\
        (declare-const x (_ BitVec 2048))(declare-const y (_ BitVec 2048))\
        (assert (bvult x (bvurem x y)))\
        (check-sat)(get-info :reason-unknown)(pop)(check-sat (not p))(check-sat)";
    let output = String::from_utf8(run(&["--memory", "60"], script).stdout).unwrap();
    assert_eq!(output, "unknown\n(:reason-unknown \"memout\")\nunsat\nsat\n");
}

#[test]
fn the_memory_limit_holds_while_assertions_are_read() {
    let assertions = repeat(20_000, |n| format!("(assert (< (f {n}) x))"));
    let script = format!(
        "(declare-const x Int)(declare-fun f (Int) Int)(push){assertions}(assert false)\
         (check-sat)(get-info :reason-unknown)(pop)(set-option :memory-limit 0)(check-sat)"
    );
    let output = String::from_utf8(run(&["--memory", "1"], &script).stdout).unwrap();
    assert_eq!(output, "unknown\n(:reason-unknown \"memout\")\nsat\n");
}

#[cfg(unix)]
#[test]
fn ctrl_c_ends_the_check_and_not_the_run() {
    use std::io::{BufRead, BufReader, Write};
    // The limit ends the test if it has inherited the interrupt as ignored, as a background job does.
    let mut child = common::start(&["--timeout", "60"]);
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    write!(input, "(push){}(echo \"go\")(check-sat)", hard_script()).unwrap();
    assert_eq!(lines.next().unwrap(), "\"go\"");
    // The check starts within microseconds of the echo, and would take days.
    let interrupt = format!("sleep 1; kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    input.write_all(b"(get-info :reason-unknown)(pop)(check-sat)").unwrap();
    drop(input);
    assert_eq!(lines.collect::<Vec<_>>(), ["unknown", "(:reason-unknown \"canceled\")", "sat"]);
    assert!(child.wait().unwrap().success());
}

/// Runs Bough from a shell, after a command that sets up what it inherits.
#[cfg(unix)]
fn after_shell_command(command: &str) -> std::process::Command {
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", &format!("{command}; exec \"$0\" \"$@\""), env!("CARGO_BIN_EXE_bough")]);
    shell
}

#[cfg(unix)]
#[test]
fn an_interrupt_that_is_inherited_as_ignored_stays_ignored() {
    use std::io::{BufRead, BufReader, Write};
    use std::process::{Command, Stdio};
    let mut bough = after_shell_command("trap '' INT");
    let mut child = bough.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    // The first comes between commands, and the second during a check.
    for commands in [String::new(), hard_script() + "(set-option :timeout 1500)(check-sat)"] {
        write!(input, "(echo \"go\"){commands}").unwrap();
        assert_eq!(lines.next().unwrap(), "\"go\"");
        let interrupt = format!("sleep 0.3; kill -INT {}", child.id());
        assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
    }
    input.write_all(b"(get-info :reason-unknown)").unwrap();
    drop(input);
    assert_eq!(lines.collect::<Vec<_>>(), ["unknown", "(:reason-unknown \"timeout\")"]);
    assert!(child.wait().unwrap().success());
}

/// The script takes the last file descriptor, which leaves none to read the memory in use with.
#[cfg(target_os = "linux")]
#[test]
fn a_memory_limit_that_cannot_be_kept_is_refused() {
    let path = common::scratch("unreadable-memory.smt2");
    std::fs::write(&path, "(set-option :memory-limit 100)(get-option :memory-limit)(check-sat)")
        .unwrap();
    let run = |flags: &[&str]| {
        after_shell_command("exec 3>&-; ulimit -n 4").args(flags).arg(&path).output().unwrap()
    };
    assert_eq!(run(&[]).stdout, b"unsupported\n0\nsat\n");
    let output = run(&["--memory", "100"]);
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(text.starts_with("(error \"unsupported: a memory limit"), "{text}");
    assert_eq!((text.lines().count(), output.status.code()), (1, Some(1)));
}

/// Building a tree for these values visits both children at each of 30 levels.
#[test]
fn building_data_for_folds_ends_at_the_limit() {
    let script = "(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
        (define-fun-rec size ((t Tree)) Int
          (match t ((leaf 0) ((node l k r) (+ (size l) 1 (size r))))))
        (define-fun-rec height ((t Tree)) Int
          (match t ((leaf 0) ((node l k r) (+ 1 (ite (< (height l) (height r)) (height r) (height l)))))))
        (declare-const t Tree)
        (assert (= (height t) 30))
        (assert (>= (size t) 1073741824))
        (check-sat)";
    let output = run(&["--rlimit", "15000000", "--stats"], script);
    let statistics = String::from_utf8(output.stderr).unwrap();
    let ticks = statistics.split(":rlimit-count ").nth(1).unwrap().split_whitespace().next();
    assert!(ticks.unwrap().parse::<u64>().unwrap() < 16_000_000, "{statistics}");
}

/// Building this list would take hundreds of megabytes, which the ticks do not pay for.
#[cfg(target_os = "linux")]
#[test]
fn a_long_list_is_paid_for_before_it_is_built() {
    let script = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))
        (define-fun-rec len ((l L)) Int (match l ((nil 0) ((cons h t) (+ 1 (len t))))))
        (declare-const l L)
        (assert (= (len l) 4900000))
        (check-sat)
        (get-info :reason-unknown)";
    let output = run(&["--rlimit", "2000000", "--memory", "150"], script);
    let expected = "unknown\n(:reason-unknown \"max. resource limit exceeded\")\n";
    assert_eq!(String::from_utf8(output.stdout).unwrap(), expected);
}
