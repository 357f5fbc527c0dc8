//! Proves interpolants with new solvers, which share nothing with the work that found them.

use bough_combine::{Answer, Reason};
use bough_term::{TermId, Terms};

use crate::quantify::Open;
use crate::{Failure, Interpolator, Tree};

impl Interpolator<'_> {
    /// Proves that each node's formulas and its children's interpolants imply its own.
    pub(crate) fn prove(
        &self,
        terms: &mut Terms,
        tree: &Tree,
        interpolants: &[Open],
    ) -> Result<(), Failure> {
        let at_root = Open::from(TermId::FALSE);
        for node in 0..=tree.root() {
            let claim = interpolants.get(node).unwrap_or(&at_root);
            let mut formulas =
                [tree.formulas(node), &claim.definitions, &[terms.not(claim.matrix)]].concat();
            formulas.extend(tree.children(node).map(|child| interpolants[child].matrix));
            match self.decide(terms, &formulas) {
                Answer::Unsat => {}
                Answer::Sat => {
                    let number = node.min(tree.root() - 1) + 1;
                    return Err(Failure::fault(format!("interpolant {number} failed its check")));
                }
                Answer::Unknown(Reason::Incomplete(cause, detail)) => {
                    let detail = format!("an interpolant could not be checked: {detail}");
                    return Err(Failure::Unknown(Reason::Incomplete(cause, detail)));
                }
                Answer::Unknown(reason) => return Err(Failure::Unknown(reason)),
            }
        }
        Ok(())
    }
}
