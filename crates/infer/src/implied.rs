//! Redundancy elimination: leaves out the facts that follow from the others.

use bough_term::{SortId, TermId, Terms};
use bough_theory::{Answer, InnerSolver};

/// Drops each fact that the rest imply, the latest first. `formulas` has a closed formula for each fact, and
/// `may_use` says by position whether a fact may be derived from another. One that may not even use
/// itself is kept without a query.
pub fn drop_implied<T>(
    terms: &mut Terms,
    solver: &mut dyn InnerSolver,
    facts: &mut Vec<T>,
    formulas: &[TermId],
    budget: u64,
    may_use: impl Fn(&[T], usize, usize) -> bool,
) {
    let mut switches = Vec::new();
    for &formula in formulas {
        let switch = terms.fresh_constant("fact", SortId::BOOL);
        let switched = terms.implies(switch, formula);
        solver.assert(terms, switched);
        switches.push(switch);
    }
    let mut keep = vec![true; facts.len()];
    for at in (0..facts.len()).rev().filter(|&at| may_use(facts, at, at)) {
        let usable = |&other: &usize| other != at && keep[other] && may_use(facts, at, other);
        let mut assumptions: Vec<TermId> =
            (0..facts.len()).filter(usable).map(|other| switches[other]).collect();
        assumptions.push(terms.not(formulas[at]));
        keep[at] = solver.check(terms, &assumptions, budget) != Answer::Unsat;
    }
    let mut keep = keep.into_iter();
    facts.retain(|_| keep.next() == Some(true));
}
