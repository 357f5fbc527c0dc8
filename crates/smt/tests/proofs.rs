//! `bough --proof`, `get-proof` and `bough-check`, as their users see them.

mod common;

use std::fs;
use std::process::Command;

use bough_smt::{Answer, Error, Solver};

const TREES: &str = "(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))
    (define-fun-rec size ((t Tree)) Int (match t ((leaf 0) ((node l k r) (+ (size l) 1 (size r))))))
    (declare-const t Tree)";
const NEGATIVE: &str = "(assert (< (size t) 0)) (check-sat)";

/// The proof that `--proof` writes.
fn prove(name: &str, flags: &[&str], script: &str) -> String {
    let path = common::scratch(&format!("{name}.written"));
    let output = common::run(&[flags, &["--proof", path.to_str().unwrap()]].concat(), script);
    assert!(String::from_utf8_lossy(&output.stdout).contains("unsat"));
    fs::read_to_string(path).unwrap()
}

/// The status and the output of the checker.
fn check(name: &str, flags: &[&str], script: &str, proof: impl AsRef<[u8]>) -> (i32, String) {
    let [script_path, proof_path] =
        ["smt2", "proof"].map(|it| common::scratch(&format!("{name}.{it}")));
    fs::write(&script_path, script).unwrap();
    fs::write(&proof_path, proof).unwrap();
    let mut checker = Command::new(env!("CARGO_BIN_EXE_bough-check"));
    let output = checker.args(flags).args([script_path, proof_path]).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn each_refuted_check_has_a_proof_in_its_own_scope() {
    let script = format!(
        "{TREES} (push 2) (declare-const n Int) (assert (< n n)) (check-sat) (pop 1) (check-sat)
         (declare-const n Bool) (check-sat-assuming (n (not n))) (pop 1) {NEGATIVE}
         (reset) (declare-const t Real) (assert (distinct t t)) (check-sat)"
    );
    let proof = prove("scopes", &[], &script);
    assert_eq!(
        check("scopes", &[], &script, &proof),
        (0, "valid\nrefuted checks: 1 3 4 5\n".into())
    );
    let (status, verdict) = check("scopes", &[], &script, proof.replace("(query 1)", "(query 2)"));
    assert_eq!(status, 1, "{verdict}");
}

#[test]
fn a_proof_for_another_script_is_invalid() {
    let proof = prove("foreign", &[], &format!("{TREES}{NEGATIVE}"));
    for script in [
        format!("{TREES} (assert (< (size t) 1)) (check-sat)"),
        format!("{}{NEGATIVE}", TREES.replace("(leaf 0)", "(leaf (- 1))")),
        format!("{TREES} (push) (assert (< (size t) 0)) (pop) (check-sat)"),
    ] {
        let (status, verdict) = check("foreign", &[], &script, &proof);
        assert!(status == 1 && verdict.starts_with("invalid: step c"), "{verdict}");
        assert!(verdict.contains("the script asserts or defines no such formula"), "{verdict}");
    }
}

#[test]
fn a_proof_that_is_cut_short_anywhere_is_invalid() {
    let script = format!("{TREES}{NEGATIVE}");
    let proof = prove("short", &[], &script);
    for end in 0..proof.trim_end().len() {
        let verdict =
            bough_check::check(script.as_bytes(), &proof.as_bytes()[..end], Default::default());
        assert!(verdict.is_err(), "{}", &proof[..end]);
    }
}

#[test]
fn no_damage_makes_a_proof_fit_a_script_with_a_model() {
    let proof = prove("damaged", &[], &format!("{TREES}{NEGATIVE}")).into_bytes();
    let script = format!("{TREES} (assert (< (size t) 1)) (check-sat)");
    for seed in 0..2000 {
        let (mut rng, mut damaged) = (fastrand::Rng::with_seed(seed), proof.clone());
        for _ in 0..rng.usize(1..4) {
            let byte = if rng.bool() { rng.u8(..) } else { proof[rng.usize(..proof.len())] };
            damaged[rng.usize(..proof.len())] = byte;
        }
        let verdict = bough_check::check(script.as_bytes(), &damaged, Default::default());
        assert!(verdict.is_err(), "seed {seed}");
    }
}

#[test]
fn what_is_no_proof_is_named_as_such() {
    let reason = |proof: &[u8]| check("none", &[], "(check-sat)", proof);
    assert_eq!(
        reason(b"unsat"),
        (1, "invalid: the first line: this is not a proof by Bough\n".into())
    );
    assert!(reason(b"(bough-proof 2)").1.contains("version 1 of the format, not 2"));
    assert!(reason(b"(bough-proof 1)").1.contains("the proof refutes no check"));
    assert!(reason(b"(bough-proof 1) (query 2)").1.contains("no such further check"));
    let missing = Command::new(env!("CARGO_BIN_EXE_bough-check"))
        .args(["no.smt2", "no.proof"])
        .output()
        .unwrap();
    assert_eq!(missing.status.code(), Some(2));
}

#[test]
fn an_error_in_the_script_is_not_passed_over() {
    let proof = prove("error", &[], "(assert (< (abs 1) 0)) (check-sat)");
    let script = "(define-fun abs ((x Int)) Int (unknown x)) (assert (< (abs 1) 0)) (check-sat)";
    let (status, verdict) = check("error", &[], script, &proof);
    assert!(status == 1 && verdict.contains("the script has an error at 1:"), "{verdict}");
    assert_eq!(
        check("error", &[], "(get-value (y)) (assert (< (abs 1) 0)) (check-sat)", &proof).0,
        0
    );
}

#[test]
fn trusted_steps_are_counted_by_their_rule() {
    let proof = "(bough-proof 1) (query 1) (trusted c0 () plugin.lemma) (qed c0)";
    let verdict = "valid with 1 trusted steps\n  plugin.lemma: 1\nrefuted checks: 1\n";
    assert_eq!(check("trusted", &[], "(check-sat)", proof), (3, verdict.into()));
}

#[test]
fn the_reply_to_get_proof_is_a_proof() {
    let script = format!("(set-option :produce-proofs true) {TREES}{NEGATIVE} (get-proof)");
    let replies = common::replies(&script);
    assert_eq!(check("reply", &[], &script, replies.strip_prefix("unsat\n").unwrap()).0, 0);
    assert!(
        common::replies(&format!("{TREES}{NEGATIVE} (get-proof)")).contains("set :produce-proofs")
    );
    assert!(
        common::replies("(set-option :produce-proofs true) (check-sat) (get-proof)")
            .contains("was sat")
    );
}

#[test]
fn tracked_assertions_and_the_z3_dialect_have_proofs() {
    let script = "(set-option :produce-unsat-cores true) (declare-const s (Set Int))
        (assert (! (select s 1) :named a)) (assert (! (not (select s (- 2 1))) :named b)) (check-sat)";
    let proof = prove("dialect", &["--dialect=z3"], script);
    assert_eq!(check("dialect", &["--z3"], script, &proof).0, 0);
    assert_eq!(check("dialect", &[], script, &proof).0, 1);
}

#[test]
fn a_proof_is_refused_once_a_definition_has_closed_its_query() {
    let replies = common::replies(
        "(set-option :produce-proofs true) (declare-const p Bool) (check-sat-assuming ((and p (not p))))
         (define-fun-rec f ((n Int)) Int (ite (<= n 0) 0 (f (- n 1)))) (get-proof)",
    );
    assert!(replies.contains("proof is not available"), "{replies}");
}

#[test]
fn the_proof_is_not_written_over_the_script() {
    let path = common::scratch("precious.smt2");
    fs::write(&path, "(check-sat)").unwrap();
    let name = path.to_str().unwrap();
    assert!(!common::run(&["--proof", name, name], "").status.success());
    assert_eq!(fs::read_to_string(&path).unwrap(), "(check-sat)");
}

/// The limit on ticks is what shows that no step lists all pairs.
#[test]
fn wide_distincts_have_proofs_in_linear_work() {
    let names: Vec<String> = (0..1000).map(|n| format!("x{n}")).collect();
    let declared: String = names.iter().map(|it| format!("(declare-const {it} U)")).collect();
    let all = format!("(distinct {})", names.join(" "));
    let script = format!(
        "(declare-sort U 0) {declared} (check-sat-assuming ({all}))
         (assert (= x3 x700)) (assert {all}) (check-sat)"
    );
    let output = common::run(&["--check-proofs", "--rlimit", "2000000"], &script);
    assert_eq!(String::from_utf8_lossy(&output.stdout), "sat\nunsat\n");
}

#[test]
fn the_failure_of_a_wide_distinct_has_a_proof() {
    let values: String = (0..70).map(|n| format!(" (+ x {n} y{n})")).collect();
    let bounds = |n| format!("(declare-const y{n} Int) (assert (<= 0 y{n} 0))");
    let declared: String = (0..70).map(bounds).collect();
    let script =
        format!("(declare-const x Int) {declared} (assert (not (distinct{values}))) (check-sat)");
    assert_eq!(check("wide", &[], &script, prove("wide", &[], &script)).0, 0);
}

#[test]
fn calls_that_could_justify_each_other_give_no_circular_proof() {
    let script = "(define-fun-rec f ((n Int)) Bool (ite (<= n 0) true
          (or (f (- n 1)) (select ((_ map f) ((as const (Array Int Int)) (+ n 1))) 0))))
        (assert (not (f 2))) (check-sat)";
    let (_, verdict) = check("circular", &[], script, prove("circular", &[], script));
    assert!(verdict.starts_with("valid"), "{verdict}");
}

#[test]
fn deep_terms_need_no_stack() {
    let deep = common::nested("(f ", "(+ x 0)", ")");
    let same = common::nested("(f ", "x", ")");
    let script = format!(
        "(declare-fun f (Int) Int) (declare-const x Int) (assert (distinct {deep} {same})) (check-sat)"
    );
    assert_eq!(check("deep", &[], &script, prove("deep", &[], &script)).0, 0);
}

#[test]
fn the_example_of_the_format_is_valid() {
    let page = include_str!("../../../docs/reference/proof-format.md");
    let proof = page.split("```lisp\n").nth(1).unwrap().split("```").next().unwrap();
    let script = "(declare-const x Int) (assert (< x 0)) (assert (< 0 x)) (check-sat)";
    assert_eq!(check("example", &[], script, proof).0, 0);
    for axiom in bough_check::axioms::Axiom::all() {
        assert!(page.contains(&format!("`{}`", axiom.name)), "the page lacks {}", axiom.name);
    }
}

/// Users keep proofs, so these must stay valid in every later release.
#[test]
fn stored_proofs_stay_valid() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored-proofs");
    let mut count = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|it| it == "proof") {
            let (script, proof) =
                (fs::read(path.with_extension("smt2")).unwrap(), fs::read(&path).unwrap());
            let report = bough_check::check(&script, &proof, Default::default());
            assert!(report.is_ok_and(|report| report.trusted.is_empty()), "{}", path.display());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn the_library_gives_a_proof_that_fits_the_script() -> Result<(), Error> {
    let mut solver = Solver::new();
    solver.declare(TREES)?;
    let claim = solver.parse_term("(< (size t) 0)")?;
    solver.assert(claim)?;
    assert_eq!((solver.check(&[])?, solver.proof()), (Answer::Unsat, Err(Error::NoProof)));
    solver.set_produce_proofs(true);
    solver.set_check_proofs(true);
    assert_eq!(solver.check(&[])?, Answer::Unsat);
    let proof = solver.proof()?.to_string();
    assert_eq!(check("library", &[], &format!("{TREES}{NEGATIVE}"), proof).0, 0);
    solver.push()?;
    assert_eq!(solver.proof(), Err(Error::NoProof));
    Ok(())
}
