//! Guesses lemmas for a subgoal that is stuck. Every guess has passed tests; none is trusted.

mod bank;
mod contracts;
mod equations;
mod generalise;
mod postconditions;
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
    contracts: contracts::Contracts,
}

impl Prover {
    pub(crate) fn candidates(&mut self, terms: &mut Terms, goal: &Goal) -> Vec<Candidate> {
        let mut guesses =
            self.guesses_about_calls(terms, &[&goal.literals[..], &goal.earlier].concat());
        guesses.iter_mut().for_each(|guess| self.restrict_to_domains(terms, guess));
        guesses.retain(|guess| !self.is_proved(guess));
        let plain = |conjecture| Candidate { conjecture, instance: None };
        let mut all: Vec<Candidate> = guesses.into_iter().map(plain).collect();
        for mut general in self.generalisations(terms, &goal.literals) {
            self.restrict_to_domains(terms, &mut general.conjecture);
            all.push(general);
        }
        all.sort_by_cached_key(|candidate| {
            let formula = candidate.conjecture.formula;
            (size(terms, formula), formula, candidate.instance.is_none())
        });
        all.dedup_by_key(|candidate| candidate.conjecture.formula);
        all.truncate(MAX_CANDIDATES + 2 * self.round as usize);
        all
    }

    /// Tests say nothing of arguments outside a function's domain, so a guess must not either.
    fn restrict_to_domains(&self, terms: &mut Terms, guess: &mut Conjecture) {
        let formula = self.program.within_domains(terms, guess.formula);
        if formula != guess.formula {
            (guess.formula, guess.rule) = (formula, None);
        }
    }

    fn passes_tests(&mut self, terms: &mut Terms, formula: TermId) -> bool {
        let formula = self.program.within_domains(terms, formula);
        let fails = terms.not(formula);
        !self.tester.can_satisfy(terms, &self.program, fails)
    }
}
