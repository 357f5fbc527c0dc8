//! Side questions to an inner solver: validity, and the largest inductive part of a conjecture.

use bough_term::{Bridge, Substitution, TermId, Terms};
use bough_theory::{Answer, InnerSolver};

const QUERY_BUDGET: u64 = 2_000_000;

pub(crate) struct Prover<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) solver: &'a mut dyn InnerSolver,
}

/// What must be shown of one formula.
#[derive(Clone, Copy)]
pub(crate) struct Obligation {
    pub(crate) base: TermId,
    pub(crate) hypothesis: TermId,
    pub(crate) step: TermId,
}

impl Prover<'_> {
    pub(crate) fn check(&mut self, formulas: &[TermId]) -> Answer {
        self.solver.check(self.terms, formulas, QUERY_BUDGET)
    }

    pub(crate) fn proves(&mut self, given: &[TermId], goal: TermId) -> bool {
        let denial = self.terms.not(goal);
        self.check(&[given, &[denial]].concat()) == Answer::Unsat
    }

    /// Encodes the bridges in a formula, and makes a constant of each application or call that is left.
    /// What is valid after that was valid before, and the solver need not build containers to refute it.
    pub(crate) fn generalise(&mut self, formula: TermId, constants: &mut Substitution) -> TermId {
        let (formula, mut left) = (self.solver.simplify(self.terms, formula), Vec::new());
        self.terms.subterms(&[formula], |part| {
            let is_applied =
                Bridge::of(self.terms, part).is_some() || self.terms.callee(part).is_some();
            left.extend((is_applied && !self.terms.has_variable(part)).then_some(part));
            self.terms.has_call(part)
                && !self.terms.op(part).is_binder()
                && left.last() != Some(&part)
        });
        for application in left {
            let sort = self.terms.sort(application);
            constants
                .entry(application)
                .or_insert_with(|| self.terms.fresh_constant("image", sort));
        }
        self.terms.replace(formula, constants.clone())
    }

    /// The positions of the largest set of obligations whose steps follow from their hypotheses.
    pub(crate) fn inductive(&mut self, given: &[TermId], obligations: &[Obligation]) -> Vec<usize> {
        let mut alive: Vec<usize> = (0..obligations.len()).collect();
        while self.weed(given, &mut alive, |at| obligations[at].base) {}
        loop {
            let hypotheses = alive.iter().map(|&at| obligations[at].hypothesis);
            let known: Vec<TermId> = given.iter().copied().chain(hypotheses).collect();
            if !self.weed(&known, &mut alive, |at| obligations[at].step) {
                return alive;
            }
        }
    }

    /// Drops some goals that do not follow. Says whether there were any.
    fn weed(
        &mut self,
        given: &[TermId],
        alive: &mut Vec<usize>,
        goal: impl Fn(usize) -> TermId,
    ) -> bool {
        let (count, goals) = (alive.len(), alive.iter().map(|&at| goal(at)).collect::<Vec<_>>());
        let all = self.terms.and(&goals);
        if count == 0 || self.proves(given, all) {
            return false;
        }
        if let Some(model) = self.solver.model() {
            alive.retain(|&at| model.satisfies(self.terms, goal(at)) != Ok(false));
        }
        if alive.len() == count {
            alive.retain(|&at| self.terms.meter().poll().is_ok() && self.proves(given, goal(at)));
        }
        alive.len() < count
    }
}
