//! The test kit: holds a plugin's procedure to the plugin's own evaluation rules.

pub(super) mod audit;
mod generate;

use std::fmt;

use self::audit::{AUDIT, Audit};
use super::Theory;
use crate::{Answer, Error, Reason, Solver, Term, Theories};

/// The work after which a check of a few dozen small clauses is taken to be endless.
const PATIENCE: u64 = 200_000_000;

/// How much a run of [`check`] that found no fault has tested.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// Checks with a model that the evaluation rules confirmed.
    pub sat: u64,
    /// Checks that were refuted, and for which no small values make a model.
    pub unsat: u64,
    /// Checks on which the procedure [gave up](super::Context::give_up).
    pub given_up: u64,
    /// Different conflicts, implications and lemmas that no small values falsified.
    pub lemmas: u64,
}

/// What a plugin got wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FaultKind {
    /// Its sorts or operators cannot be loaded.
    Declaration,
    /// A conflict, implication or lemma is false for some values.
    Lemma,
    /// A premise was not true, or a term was no formula. A fact kept after backtracking often shows so.
    Misuse,
    /// It judges the same facts differently after backtracking.
    Backtracking,
    /// It accepted facts, and its values do not make them true.
    Model,
    /// A check did not end.
    Divergence,
}

/// A fault, with a small script that shows it.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// Its kind.
    pub kind: FaultKind,
    /// What happened, in words.
    pub detail: String,
    /// SMT-LIB for the plugin's command line.
    pub script: String,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}\n{}", self.kind, self.detail, self.script)
    }
}

/// As [`Display`](fmt::Display), since this is what a failing test prints.
impl fmt::Debug for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Fault {}

/// Tests a theory on `scripts` seeded random scripts over its operators, with scopes and functions.
///
/// - Each conflict, implication and lemma is evaluated on hundreds of small values.
/// - Each accepted set of facts is shown to a new procedure, and each check is made again by a new solver.
/// - Each model must satisfy the script, and no small values may satisfy one that was refuted.
///
/// The scripts have no values of the theory's own sorts in them. A panic in the theory is not caught.
pub fn check<T: Theory>(scripts: u64) -> Result<Report, Fault> {
    let theories = Theories::new().with::<T>().map_err(|error| Fault {
        kind: FaultKind::Declaration,
        detail: error.to_string(),
        script: String::new(),
    })?;
    let mut report = Report::default();
    for seed in 0..scripts {
        let commands = generate::script::<T>(seed);
        if let Some(finding) = audited_run(&theories, &commands, &mut report) {
            return Err(shrink(&theories, commands, finding));
        }
    }
    Ok(report)
}

type Finding = (FaultKind, String);

/// Drops each command without which a fault of the same kind remains.
fn shrink(theories: &Theories, mut commands: Vec<String>, mut finding: Finding) -> Fault {
    for at in (0..commands.len()).rev() {
        let shorter = [&commands[..at], &commands[at + 1..]].concat();
        match audited_run(theories, &shorter, &mut Report::default()) {
            Some(found) if found.0 == finding.0 => (commands, finding) = (shorter, found),
            _ => {}
        }
    }
    Fault { kind: finding.0, detail: finding.1, script: commands.join("\n") }
}

fn audited_run(theories: &Theories, commands: &[String], report: &mut Report) -> Option<Finding> {
    AUDIT.set(Some(Audit::default()));
    // Only shrinking makes a script ill-formed, and that is no fault of the theory's.
    let _ = run(theories, commands, report);
    let audit = AUDIT.take()?;
    report.lemmas += audit.clauses.len() as u64;
    audit.fault
}

fn run(theories: &Theories, commands: &[String], report: &mut Report) -> Result<(), Error> {
    let mut solver = Solver::with_theories(theories);
    let (mut declarations, mut scopes) = (String::new(), vec![Vec::<&str>::new()]);
    for command in commands {
        let asserted = command.strip_prefix("(assert ").and_then(|rest| rest.strip_suffix(')'));
        match (command.as_str(), asserted) {
            ("(push 1)", _) => solver.push().map(|()| scopes.push(Vec::new()))?,
            ("(pop 1)", _) => solver.pop().map(|()| _ = scopes.pop())?,
            ("(check-sat)", _) => {
                let mut fresh = Solver::with_theories(theories);
                fresh.declare(&declarations)?;
                let formulas = scopes.concat().into_iter().map(|text| fresh.parse_term(text));
                let formulas: Vec<Term> = formulas.collect::<Result<_, _>>()?;
                let alone = judged_check(&mut fresh, &formulas)?;
                match (judged_check(&mut solver, &[])?, alone) {
                    (Answer::Sat, Answer::Sat) => report.sat += 1,
                    (Answer::Unsat, Answer::Unsat) => {
                        report.unsat += 1;
                        if let Some(values) = fresh.inspect(&formulas, audit::small_model)? {
                            audit::report(FaultKind::Lemma, || {
                                format!("the answer is unsat, but {values} is a model")
                            });
                        }
                    }
                    (Answer::Unknown(_), _) | (_, Answer::Unknown(_)) => report.given_up += 1,
                    (later, alone) => audit::report(FaultKind::Backtracking, || {
                        format!("the answer is {later:?}, and {alone:?} from a new solver")
                    }),
                }
            }
            (_, Some(text)) => {
                solver.parse_term(text).and_then(|formula| solver.assert(formula))?;
                scopes.last_mut().into_iter().for_each(|scope| scope.push(text));
            }
            _ => solver.declare(command).map(|()| declarations += command)?,
        }
    }
    Ok(())
}

/// An `unknown` that the procedure has not asked for is a fault.
fn judged_check(solver: &mut Solver, formulas: &[Term]) -> Result<Answer, Error> {
    audit::with(|audit| audit.is_excused = false);
    solver.set_resource_limit(Some(PATIENCE));
    let answer = solver.check(formulas)?;
    match &answer {
        Answer::Unknown(Reason::ResourceLimit) => {
            audit::report(FaultKind::Divergence, || "a check did not end".into())
        }
        Answer::Unknown(reason) if audit::with(|audit| audit.is_excused) == Some(false) => {
            audit::report(FaultKind::Model, || reason.to_string());
        }
        _ => {}
    }
    Ok(answer)
}
