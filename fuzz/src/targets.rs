//! What the coverage-guided fuzzer runs. Each function takes any bytes, and panics at a fault.

use bough_combine::{Answer, Reason, Settings};
use bough_sat::{Lit, Outcome, Var};
use bough_syntax::{Checker, Command, Reader};
use bough_term::Terms;
use varisat::ExtendFormula;

use crate::embedded::Embedded;
use crate::enumerate::register_signatures;
use crate::generator::BOOL;
use crate::script::{self, is_check, one_shot};
use crate::self_check::{self, Checks, Runner, Tally};
use crate::theories::THEORIES;
use crate::tree::{Tree, lines};

const TICKS: u64 = 50_000;

/// Raw bytes into the reader and the sort checker. Where the input is cut must not matter.
pub fn parser(data: &[u8]) {
    let read = |chunk: usize| {
        let (mut reader, mut checker, mut terms) =
            (Reader::new(), Checker::default(), Terms::new());
        register_signatures(&mut terms);
        let mut outcomes = Vec::new();
        for piece in data.chunks(chunk).map(Some).chain([None]) {
            match piece {
                Some(piece) => reader.feed(piece),
                None => reader.finish(),
            }
            while let Some(form) = reader.next_form() {
                outcomes.push(form.and_then(|form| {
                    checker.check(&mut terms, &form).map(|_| form.expr.to_string())
                }));
            }
        }
        outcomes
    };
    assert_eq!(read(usize::MAX), read(1 + data.len() % 7));
}

/// Raw bytes into the proof checker, against a script that has every kind of sort and a model.
pub fn proof(data: &[u8]) {
    const SCRIPT: &str =
        "(declare-sort U 0) (declare-datatype L ((nil) (cons (head Int) (tail L))))
        (define-fun-rec len ((l L)) Int (ite (= l nil) 0 (+ 1 (len (tail l)))))
        (declare-const l L) (declare-const a (Array U (_ BitVec 2))) (declare-const s (Set String))
        (assert (< 1 (len l))) (assert (forall ((u U)) (= (select a u) #b01))) (check-sat)";
    let text = [b"(bough-proof 1) (query 1) ", data].concat();
    let verdict = bough_check::check(SCRIPT.as_bytes(), &text, bough_check::Dialect::Standard);
    assert!(verdict.is_err() || verdict.is_ok_and(|report| !report.trusted.is_empty()));
}

/// A term that is read, printed and read again must have the same sort and the same values.
pub fn round_trip(data: &[u8]) {
    let (mut reader, mut checker, mut terms) = (Reader::new(), Checker::default(), Terms::new());
    register_signatures(&mut terms);
    reader.feed(
        self_check::rename::rename(&generate(data))
            .iter()
            .map(Tree::to_string)
            .collect::<String>()
            .as_bytes(),
    );
    while let Some(Ok(form)) = reader.next_form() {
        let Ok(Command::Assert(formula, _)) = checker.check(&mut terms, &form) else { continue };
        let Ok(text) = terms.spelled_text(formula.term) else { continue };
        let mut again = Reader::new();
        again.feed(format!("(assert {text})").as_bytes());
        let copy = again.next_form().map(|form| checker.check(&mut terms, &form?));
        let Some(Ok(Command::Assert(copy, _))) = copy else {
            panic!("{text} reads back as {copy:?}")
        };
        for seed in 0..4 {
            let mut model = bough_eval::Model::arbitrary(seed);
            model.set_fuel(TICKS);
            if let [Ok(before), Ok(after)] =
                [formula.term, copy.term].map(|term| model.evaluate(&mut terms, term))
            {
                assert_eq!(before, after, "{text} is not {}", form.expr);
            }
        }
    }
}

/// Clauses, scopes and assumptions for the SAT core, which varisat must answer alike.
pub fn sat(data: &[u8]) {
    struct NoTheory;
    impl bough_sat::Hook for NoTheory {}
    let Some((&first, data)) = data.split_first() else { return };
    let (mut solver, count) =
        (bough_sat::Solver::new(u64::from(first / 64)), 2 + usize::from(first % 64));
    (0..count).for_each(|_| _ = solver.new_var());
    let (mut clauses, mut scopes): (Vec<Vec<Lit>>, Vec<usize>) = Default::default();
    let mut bytes = data.iter().map(|&byte| usize::from(byte));
    while let Some(action) = bytes.next() {
        let literal = |byte: usize| Var::from_index(byte / 2 % count).with_value(byte % 2 == 1);
        let lits: Vec<Lit> =
            bytes.by_ref().take([3, 3, 3, 2, 4, 3, 1, 5][action % 8]).map(literal).collect();
        solver.return_to_base(&mut NoTheory);
        match action / 8 {
            0 => {
                solver.push(&mut NoTheory);
                scopes.push(clauses.len());
            }
            1 if !scopes.is_empty() => {
                solver.pop(&mut NoTheory);
                clauses.truncate(scopes.pop().unwrap_or(0));
            }
            2 | 3 if solver.solve(&mut NoTheory, &lits) == Outcome::Sat => {
                let holds =
                    |clause: &[Lit]| clause.iter().any(|&lit| solver.value(lit) == Some(true));
                assert!(clauses.iter().map(Vec::as_slice).chain(lits.chunks(1)).all(holds));
            }
            2 | 3 => {
                let (failed, mut oracle) = (solver.failed_assumptions(), varisat::Solver::new());
                let convert =
                    |lit: &Lit| varisat::Lit::from_index(lit.var().index(), lit.is_positive());
                for clause in clauses.iter().map(Vec::as_slice).chain(failed.chunks(1)) {
                    oracle.add_clause(&clause.iter().map(convert).collect::<Vec<_>>());
                }
                assert!(
                    failed.iter().all(|lit| lits.contains(lit))
                        && oracle.solve().is_ok_and(|is_sat| !is_sat)
                );
            }
            _ => {
                solver.add_clause(&lits, bough_sat::Tag(0));
                clauses.push(lits);
            }
        }
    }
}

/// A script over any of the theories, under all the checks that need no peer.
pub fn scripts(data: &[u8]) {
    let (commands, mut runner) =
        (generate(data), Runner { process: None, ticks: TICKS, checks: Checks::All });
    if let Ok(Some(fault)) = self_check::judge(&mut runner, &commands, &mut Tally::default()) {
        panic!("{:?}: {}\n{}", fault.kind, fault.detail, lines(&commands));
    }
}

/// Calls of the engine with random settings, each cut short at a random moment and then made again.
/// Whatever is decided must agree with a new solver.
pub fn calls(data: &[u8]) {
    let (commands, mut random) =
        (generate(data), fastrand::Rng::with_seed(data.iter().map(|&byte| u64::from(byte)).sum()));
    let (seed, patterns_only, for_interpolants) =
        (random.u64(..4), random.u8(..4) == 0, random.u8(..4) == 0);
    let (threads, mut tuning) = (random.u32(..3), crate::options::random_tuning(&mut random));
    tuning.set("solo-ticks", random.u64(..500)).expect("the table has that row");
    let settings =
        Settings { seed, patterns_only, for_interpolants, threads, tuning, ..Settings::default() };
    let mut solver = Embedded::new(&settings);
    let mut checks = 0;
    for command in &commands {
        let short = random.u64(..16 << random.clone().u32(..8));
        let budgets = if is_check(command) {
            vec![short, 4 * short, TICKS]
        } else if command.word(0) == "push" {
            vec![short]
        } else {
            vec![TICKS]
        };
        let mut answers = Vec::new();
        for ticks in budgets {
            let Some(more) = solver.run(&command.to_string(), ticks) else { return };
            answers.extend(more);
        }
        if is_check(command) {
            let alone = lines(&one_shot(&commands, checks).unwrap_or_default());
            answers
                .extend(Embedded::new(&Settings::default()).run(&alone, TICKS).unwrap_or_default());
            checks += 1;
        }
        let is_fault =
            answers.iter().any(|answer| matches!(answer, Answer::Unknown(Reason::Internal(_))))
                || answers.contains(&Answer::Sat) && answers.contains(&Answer::Unsat);
        assert!(!is_fault, "check {checks} gives {answers:?}\n{}", lines(&commands));
    }
}

/// Calls of the public library. It has no limit on effort, so the theories are ones that are decided quickly.
pub fn library(data: &[u8]) {
    use bough_smt::{Answer, Error, Solver, Value};
    const OPERATORS: &str = "not and or = distinct ite + - * <= div select store set.union set.card set.singleton \
        seq.unit seq.++ seq.len bvadd concat bag.count str.len";
    let operators: Vec<&str> = OPERATORS.split_whitespace().collect();
    let ((seed, tape), theories) = (split_seed(data), THEORIES.iter().collect::<Vec<_>>());
    let (mut generator, mut solver) = (script::declarations(seed, &theories, 1), Solver::new());
    // The library takes no command that has something to prove.
    if solver.declare(&generator.text).is_err() {
        return;
    }
    solver.set_resource_limit(Some(20_000));
    // Handles stay here after their scope is gone, and are passed where their sorts do not fit.
    let (mut terms, mut depth) = (vec![solver.bool(true)], 0);
    for call in tape.chunks_exact(3).take(40) {
        generator.random.seed(seed ^ u64::from(call[1]) << 32 ^ terms.len() as u64);
        let [a, b] = [call[1], call[2]]
            .map(|byte| terms[terms.len() - 1 - usize::from(byte / 8) % terms.len()]);
        let made = match call[0] % 12 {
            0..=2 => Ok(solver
                .parse_term(&generator.term(BOOL, 3))
                .expect("the generator's terms are well sorted")),
            3 => solver.apply(
                operators[usize::from(call[0] / 12) % operators.len()],
                &[a, b, a][..usize::from(call[2] % 4)],
            ),
            4 => solver.substitute(terms[terms.len() - 1], &[(a, b)]),
            5 => solver.assert(a).map(|()| a),
            6 => solver.push().map(|()| depth += 1).map(|()| a),
            7 => {
                assert_eq!(solver.pop().err(), (depth == 0).then_some(Error::NoScope));
                depth = 0.max(depth - 1);
                continue;
            }
            8 => solver.interpolants(&[a, b]).map(|interpolants| interpolants[0]),
            9 => {
                let sort = generator.sorts[usize::from(call[2]) % generator.sorts.len()].clone();
                solver.parse_term(&generator.term(&sort, 1))
            }
            _ => match solver.check(&[a, b]) {
                Ok(Answer::Sat) => {
                    assert!(matches!(
                        solver.value(a),
                        Ok(Value::Bool(true)) | Err(Error::GaveUp(_))
                    ));
                    terms.iter().for_each(|&term| _ = solver.value(term));
                    solver.evaluate(terms[usize::from(call[0]) % terms.len()])
                }
                Ok(Answer::Unsat) => {
                    let core = solver.unsat_core().expect("the answer was unsat");
                    assert_ne!(solver.check(&core), Ok(Answer::Sat));
                    continue;
                }
                Ok(Answer::Unknown(bough_smt::Reason::Internal(cause))) => panic!("{cause}"),
                _ => continue,
            },
        };
        terms.extend(made);
    }
}

/// The first bytes choose the theories and symbols. Each later pair steers one command.
fn generate(data: &[u8]) -> Vec<Tree> {
    let ((seed, tape), theories) = (split_seed(data), THEORIES.iter().collect::<Vec<_>>());
    let mut generator = script::declarations(seed, &theories, 1);
    generator.tape = tape.iter().rev().copied().collect();
    Tree::parse_all(&script::finish(generator, 1))
}

fn split_seed(data: &[u8]) -> (u64, &[u8]) {
    let (seed, tape) = data.split_at(data.len().min(4));
    (seed.iter().fold(0, |seed, &byte| seed << 8 | u64::from(byte)), tape)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_random_bytes(count: u64, length: usize, target: fn(&[u8])) {
        for seed in 0..count {
            let mut data = vec![0; length];
            fastrand::Rng::with_seed(seed).fill(&mut data);
            target(&data);
        }
    }

    #[test]
    fn damaged_scripts_are_read_alike_in_any_pieces() {
        on_random_bytes(200, 12, |data| {
            let mut text = lines(&generate(data)).into_bytes();
            for pair in data.chunks(2) {
                let at = usize::from(pair[0]) * text.len() / 256;
                text[at] = pair[1];
            }
            parser(&text);
        });
    }

    #[test]
    fn terms_read_back() {
        on_random_bytes(100, 8, round_trip);
    }

    #[test]
    fn the_sat_core_agrees_with_varisat() {
        on_random_bytes(200, 600, sat);
    }

    #[test]
    fn scripts_pass_the_checks_that_need_no_peer() {
        on_random_bytes(150, 8, scripts);
    }

    #[test]
    fn interrupted_calls_leave_the_solver_sound() {
        on_random_bytes(150, 8, calls);
    }

    #[test]
    fn the_library_agrees_with_its_models() {
        on_random_bytes(50, 16, library);
    }
}
