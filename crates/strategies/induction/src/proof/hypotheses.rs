//! Chooses instances of the induction hypotheses and of the lemmas for a goal.

use bough_term::{TermId, Terms};

use super::matching::{applications, instances};
use super::{Attempt, Goal, Prover};

/// The instances of one hypothesis that join a goal, and those of one formula that only the solver sees.
const JOINING: usize = 2;
const PASSING: usize = 6;
const MAX_LEMMA_INSTANCES: usize = 80;

/// The conjecture at a smaller argument, over the variables that are free there.
#[derive(Clone)]
pub(super) struct Hypothesis {
    smaller: usize,
    pub(super) formula: TermId,
}

impl Hypothesis {
    pub(super) fn new(terms: &mut Terms, attempt: &Attempt, smaller: usize, guard: TermId) -> Self {
        let instance = attempt.pattern(terms, smaller);
        Self { smaller, formula: terms.implies(guard, instance) }
    }
}

impl Prover {
    /// The best instances of each hypothesis. A variable that no match binds keeps its value in the goal.
    pub(super) fn hypothesis_instances(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        goal: &Goal,
        joins: bool,
    ) -> Vec<TermId> {
        let (present, variables) =
            (applications(terms, &goal.literals), attempt.conjecture().variables.clone());
        let mut found = Vec::new();
        for hypothesis in &goal.hypotheses {
            let pattern =
                self.normal_form(terms, attempt, hypothesis.formula).unwrap_or(hypothesis.formula);
            let mut chosen = Vec::new();
            for (_, bindings) in instances(terms, &variables, pattern, &present) {
                let pairs = bindings.iter().zip(&goal.current);
                let values: Vec<TermId> = pairs.map(|(bound, &old)| bound.unwrap_or(old)).collect();
                let instance = terms.instantiate(hypothesis.formula, &variables, &values);
                let is_guess = bindings.iter().all(Option::is_none);
                let is_wanted = if joins {
                    chosen.len() < JOINING && (chosen.is_empty() || !is_guess)
                } else {
                    chosen.len() < PASSING || is_guess
                };
                if is_wanted && !chosen.contains(&instance) {
                    attempt.use_hypothesis(terms, hypothesis.smaller, &values);
                    chosen.push(instance);
                }
            }
            found.extend(chosen);
        }
        found
    }

    /// Instances of the lemmas that rewriting does not use up.
    pub(super) fn lemma_instances(
        &mut self,
        terms: &mut Terms,
        attempt: &mut Attempt,
        formulas: &[TermId],
    ) -> Vec<TermId> {
        let (present, mut found) = (applications(terms, formulas), Vec::new());
        for lemma in (0..self.library.lemmas().len()).rev().filter(|&lemma| !self.rules.uses(lemma))
        {
            let conjecture = &self.library.lemmas()[lemma].conjecture;
            let matches = instances(terms, &conjecture.variables, conjecture.formula, &present);
            let complete = matches
                .into_iter()
                .filter_map(|(_, bindings)| bindings.into_iter().collect::<Option<Vec<_>>>());
            for values in complete.take(PASSING.min(MAX_LEMMA_INSTANCES - found.len())) {
                found.push(attempt.use_lemma(terms, &self.library, lemma, &values));
            }
        }
        found
    }
}
