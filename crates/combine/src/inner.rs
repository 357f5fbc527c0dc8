//! The services that theories get from the engine: rewriting, and solvers of their own.

use std::sync::Arc;

use bough_eval::Model;
use bough_rewrite::Simplifier;
use bough_term::{TermId, Terms};
use bough_theory::{Answer, Host, InnerSolver, Plugin, Settings};

use crate::Solver;

pub(crate) struct Services {
    pub(crate) simplifier: Simplifier,
    pub(crate) plugins: Arc<[Plugin]>,
    pub(crate) settings: Settings,
}

impl Host for Services {
    /// The lemma that the result goes into outlives a stop, so the work is finished regardless.
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.simplifier.simplify_fully(terms, term)
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn inner_solver(&self, terms: &mut Terms) -> Box<dyn InnerSolver> {
        let settings = self.settings.for_side_question();
        Box::new(Solver::with_plugins(terms, self.plugins.clone(), &settings))
    }
}

impl InnerSolver for Solver {
    fn assert(&mut self, terms: &mut Terms, formula: TermId) {
        Solver::assert(self, terms, formula, false);
    }

    fn push(&mut self, terms: &mut Terms) {
        Solver::push(self, terms);
    }

    fn pop(&mut self, terms: &mut Terms) {
        Solver::pop(self, terms);
    }

    fn check(&mut self, terms: &mut Terms, assumptions: &[TermId], budget: u64) -> Answer {
        let _span = tracing::info_span!("inner", depth = self.settings().depth).entered();
        let (meter, started) = (terms.meter().clone(), terms.meter().ticks());
        let answer = meter.with_budget(budget, || Solver::check(self, terms, assumptions));
        tracing::debug!(?answer, cost = meter.ticks() - started, "answer");
        answer
    }

    fn simplify(&mut self, terms: &mut Terms, term: TermId) -> TermId {
        self.engine.services.rewrite(terms, term)
    }

    fn model(&mut self) -> Option<&mut Model> {
        Solver::model(self)
    }

    fn failed_assumptions(&self) -> &[TermId] {
        Solver::failed_assumptions(self)
    }
}
