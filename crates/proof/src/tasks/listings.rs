//! Proves that too few values meet a condition: lists them all, and then uses the pigeonhole principle.

use bough_check::axioms::quantifiers::WITNESS;
use bough_check::axioms::values::AMONG;
use bough_theory::Premise;

use super::Elaborator;
use super::derive::{Derivation, Method};
use super::runs::RunId;
use crate::steps::StepId;

impl Elaborator<'_> {
    /// The steps for a premise that lists values. A new search proves by unfolding that there are no others.
    pub(super) fn listing(&mut self, run: RunId, premise: &Premise) -> Option<Vec<StepId>> {
        let &Premise::Among { formula, ref subjects, ref values } = premise else { return None };
        let sort = self.terms.sort(*subjects.first()?);
        let (witness, _) = self.steps.witness(self.terms, WITNESS, &[formula], sort)?;
        let (method, rule) = (Method::Query, bough_theory::Rule::RecfunCount);
        let holds = vec![!self.steps[witness].clause[1]];
        let holds = self.later(holds, Derivation { run, premises: Vec::new(), method, rule });
        let listing = self.steps.resolve(self.clause(&[formula]), vec![holds, witness]);
        let listing = *self.runs[run].facts.entry(formula).or_insert(listing);
        let mut steps =
            vec![self.steps.axiom(self.terms, AMONG, &[&subjects[..], values].concat())?];
        for &subject in subjects {
            steps.push(self.instance((listing, formula), &[subject])?);
        }
        Some(steps)
    }
}
