//! Minimal sets of formulas that a solver refutes.

use bough_combine::{Answer, Solver};
use bough_term::{TermId, Terms};

use crate::Attempt;

/// Formulas that take more ticks to refute count as not refuted.
const REFUTATION_TICKS: u64 = 3_000_000;

/// Literals that the refuter refutes and of which none can go, the earlier ones by preference.
pub(super) fn minimal_core(
    terms: &mut Terms,
    refuter: &mut Solver,
    literals: &[TermId],
) -> Attempt<Option<Vec<TermId>>> {
    let meter = terms.meter().clone();
    let mut refutes = |literals: &[TermId]| -> Attempt<Option<Vec<TermId>>> {
        let answer = meter.with_budget(REFUTATION_TICKS, || refuter.check(terms, literals));
        meter.poll()?;
        Ok((answer == Answer::Unsat).then(|| refuter.failed_assumptions().to_vec()))
    };
    let Some(mut failed) = refutes(literals)? else { return Ok(None) };
    // From the last literal back. One that the latest refutation did not use goes without a check.
    let (mut untried, mut needed) = (literals, Vec::new());
    while let Some((last, rest)) = untried.split_last() {
        untried = rest;
        if failed.contains(last) {
            match refutes(&[rest, &needed].concat())? {
                Some(used) => failed = used,
                None => needed.push(*last),
            }
        }
    }
    Ok(Some(needed))
}
