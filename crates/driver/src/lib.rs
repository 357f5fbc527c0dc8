//! Runs a query: the search, and in turns with it the strategies that work on the query as a whole.
//!
//! The driver knows no particular theory or strategy. It is given a [`Setup`] that lists them.

mod turns;

use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use bough_combine::{Decider, Strategy};
use bough_term::{Statistics, TermId, Terms};
use bough_theory::{Answer, Plugin, Settings, Topic};

use crate::turns::Strategies;

/// Makes a strategy, once for each solver. This should allocate nothing but the box.
pub type MakeStrategy = fn() -> Box<dyn Strategy>;

/// What a solver is made of.
#[derive(Clone)]
pub struct Setup {
    /// The theories, in the order of their final checks.
    pub plugins: Vec<Plugin>,
    /// The strategies, in the order in which they review an answer.
    pub strategies: Vec<MakeStrategy>,
}

impl Setup {
    /// Decides the query of a bare search with a new set of the strategies.
    pub fn decider(&self) -> Decider {
        let setup = self.clone();
        Arc::new(move |search, terms, assumptions| {
            let mut strategies = Strategies::new(&setup);
            let answer = strategies.check(search, terms, assumptions);
            (answer, strategies.report(search, terms, Topic::Proof))
        })
    }
}

/// An incremental SMT solver: a search with its strategies. Every call must be given the same [`Terms`].
///
/// It gives access to the search for assertions and results, and has its own `push`, `pop` and `check`.
pub struct Solver {
    search: bough_combine::Solver,
    strategies: Strategies,
}

impl Solver {
    /// A solver that has no assertions. It registers the signatures of its theories.
    pub fn new(terms: &mut Terms, setup: &Setup, settings: &Settings) -> Self {
        let search = bough_combine::Solver::new(terms, &setup.plugins, settings);
        Self { search, strategies: Strategies::new(setup) }
    }

    /// Opens a scope. This makes terms that belong to the outer scope, so take the [`Terms::mark`] for
    /// freeing the new one afterwards.
    pub fn push(&mut self, terms: &mut Terms) {
        self.strategies.preprocess(&mut self.search, terms, &[]);
        self.search.push(terms);
        self.strategies.push_scope();
    }

    /// Closes the innermost scope. The solver then holds no term made since the push.
    pub fn pop(&mut self, terms: &mut Terms) {
        self.search.pop(terms);
        self.strategies.pop_scope();
    }

    /// Decides the assertions together with these closed formulas.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Answer {
        self.strategies.check(&mut self.search, terms, assumptions)
    }

    /// What the strategies and the theories have to say on a topic.
    pub fn report(&mut self, terms: &mut Terms, topic: Topic) -> Vec<String> {
        let mut lines = self.strategies.report(&mut self.search, terms, topic);
        lines.extend(self.search.report(terms, topic));
        lines
    }

    /// The counters of every component.
    pub fn statistics(&self, terms: &Terms) -> Statistics {
        let mut statistics = self.search.statistics(terms);
        self.strategies.statistics(&mut statistics);
        statistics
    }
}

impl Deref for Solver {
    type Target = bough_combine::Solver;

    fn deref(&self) -> &Self::Target {
        &self.search
    }
}

impl DerefMut for Solver {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.search
    }
}
