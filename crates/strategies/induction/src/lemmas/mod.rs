//! Guesses lemmas for a subgoal that is stuck. Every guess has passed tests; none is trusted.

mod bank;
mod equations;
mod generalise;
mod summaries;

use bough_term::{SortId, TermId, Terms};
use rustc_hash::FxHashMap;

use crate::conjecture::{Conjecture, size};
use crate::proof::{Goal, Prover};
use bank::Bank;

const MAX_CANDIDATES: usize = 10;

pub(crate) struct Candidate {
    pub(crate) conjecture: Conjecture,
    /// The values at which it contradicts the goal, if it generalises that.
    pub(crate) instance: Option<Vec<TermId>>,
}

/// What has been worked out for earlier subgoals.
#[derive(Default)]
pub(crate) struct Discovery {
    /// By the sorts of their variables.
    banks: FxHashMap<Vec<SortId>, Bank>,
    /// For each pattern the guesses about it, and the size of the terms that they were chosen from.
    guesses: FxHashMap<TermId, (usize, Vec<Conjecture>)>,
}

impl Prover {
    pub(crate) fn candidates(&mut self, terms: &mut Terms, goal: &Goal) -> Vec<Candidate> {
        let mut guesses =
            self.guesses_about_calls(terms, &[&goal.literals[..], &goal.earlier].concat());
        guesses.retain(|guess| !self.is_proved(guess));
        let plain = |conjecture| Candidate { conjecture, instance: None };
        let mut all: Vec<Candidate> = guesses.into_iter().map(plain).collect();
        all.extend(self.generalisations(terms, &goal.literals));
        all.sort_by_cached_key(|candidate| {
            let formula = candidate.conjecture.formula;
            (size(terms, formula), formula, candidate.instance.is_none())
        });
        all.dedup_by_key(|candidate| candidate.conjecture.formula);
        all.truncate(MAX_CANDIDATES + 2 * self.round as usize);
        all
    }

    fn passes_tests(&mut self, terms: &mut Terms, formula: TermId) -> bool {
        let fails = terms.not(formula);
        !self.tester.can_satisfy(terms, &self.program, fails)
    }
}
