//! Turns the log of a refutation into a proof for `bough-check`.
//!
//! The search logs little: its resolution steps, its rewrites, and each lemma with a rule and some evidence.
//! *Elaboration* starts from the empty clause and fills in only the steps that it rests on. A step whose clause
//! is known but whose proof is not has a *task*, and doing a task may make further steps with tasks. Most end in
//! the plain prover, a small SMT solver each of whose inferences is one of the checker's rules. What cannot be
//! proved becomes a trusted step under the name of its rule. Nothing here is trusted: the checker has the last
//! word.

mod import;
mod prover;
mod steps;
mod tasks;
mod write;

use bough_check::Problem;
use bough_combine::Solver;
use bough_term::Terms;
use bough_theory::Rule;

/// The refutation of one query.
pub struct Proof {
    /// Its lines, which follow `(query n)`.
    pub text: String,
    /// The rules of the steps that should have had a proof, and are trusted since none was found.
    pub gaps: Vec<Rule>,
}

/// The first line of a proof.
pub fn header() -> String {
    format!("(bough-proof {})\n", bough_check::VERSION)
}

/// The proof of the last query of a solver that keeps a log for proofs. The answer must have been `unsat`, and
/// the last `assumed` assertions of the problem are the query's assumptions.
pub fn prove(terms: &mut Terms, solver: &mut Solver, problem: &Problem, assumed: usize) -> Proof {
    let _span = tracing::info_span!("proof").entered();
    let mut elaborator = tasks::Elaborator::new(terms, solver, problem);
    let root = elaborator.refutation(&problem.assertions[problem.assertions.len() - assumed..]);
    elaborator.finish(root);
    let (mut steps, mut gaps) = elaborator.into_parts();
    let text = write::refutation(terms, &mut steps, problem, root).unwrap_or_else(|rule| {
        gaps.extend(Some(rule).filter(|rule| !rule.is_trusted()));
        format!("(trusted c0 () {})\n(qed c0)\n", rule.name())
    });
    Proof { text, gaps }
}
