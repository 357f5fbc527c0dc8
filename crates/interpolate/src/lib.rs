//! Craig interpolants for sequences and trees of formulas.
//!
//! The first choice is to read them all off one refutation. That covers propositional logic, functions
//! and arithmetic, and whatever else gave lemmas that keep to one side or split cleanly. Otherwise the
//! cuts are taken one after another, each with the earlier interpolants in place of their subtrees, and
//! model-based projection finds what a refutation does not give. It may need a quantifier. The last
//! resort is a copy of the inside, with its local constants bound.

mod check;
mod formula;
mod operators;
mod pass;
mod present;
mod projection;
mod prune;
mod quantify;
mod refutation;
mod sides;
mod strategy;
mod tree;
mod vocabulary;

use bough_combine::{Answer, Decider, Plugin, Reason, Settings, Solver};
use bough_project::{Attempt, GaveUp};
use bough_term::{Statistics, Stop, TermId, Terms};

pub use refutation::Refutation;
pub use sides::Definitions;
pub use tree::Tree;
pub use vocabulary::check_vocabulary;

/// Why there are no interpolants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// The formulas have a model.
    Satisfiable,
    /// They use this, which has no interpolation.
    Unsupported(String),
    /// A query on the way had no answer, or an interpolant failed its check.
    Unknown(Reason),
}

impl Failure {
    fn fault(cause: String) -> Self {
        Self::Unknown(Reason::Internal(cause))
    }
}

impl From<Stop> for Failure {
    fn from(stop: Stop) -> Self {
        Self::Unknown(Reason::Stopped(stop))
    }
}

/// What interpolation has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    interpolants: u64,
    from_one_refutation: u64,
    quantified: u64,
    last_resort: u64,
    mixed_literals: u64,
    projected_lemmas: u64,
    cubes: u64,
}

impl Counters {
    /// Adds them to the registry.
    pub fn report(&self, statistics: &mut Statistics) {
        statistics.add("interpolate.interpolants", self.interpolants);
        statistics.add("interpolate.from-one-refutation", self.from_one_refutation);
        statistics.add("interpolate.quantified", self.quantified);
        statistics.add("interpolate.last-resort", self.last_resort);
        statistics.add("interpolate.mixed-literals", self.mixed_literals);
        statistics.add("interpolate.projected-lemmas", self.projected_lemmas);
        statistics.add("interpolate.cubes", self.cubes);
    }
}

/// What the solvers that interpolation starts are made of.
pub struct Interpolator<'a> {
    /// The theories.
    pub plugins: &'a [Plugin],
    /// Decides what needs no resolution log, with the strategies.
    pub decider: Decider,
    /// The user's settings.
    pub settings: Settings,
    /// Whether to prove the interpolants before returning them.
    pub checks: bool,
    /// Whose the symbols of recursive definitions are.
    pub definitions: Definitions,
    /// Where to count.
    pub counters: &'a mut Counters,
}

impl Interpolator<'_> {
    /// Whether the formulas have a model, by every means that there is.
    fn decide(&self, terms: &mut Terms, formulas: &[TermId]) -> Answer {
        let mut solver = self.solver_for(terms, formulas, false);
        (self.decider)(&mut solver, terms, &[]).0
    }

    fn solver_for(&self, terms: &mut Terms, formulas: &[TermId], keeps_log: bool) -> Solver {
        let settings =
            Settings { for_interpolants: keeps_log, for_proofs: false, ..self.settings.clone() };
        let mut solver = Solver::new(terms, self.plugins, &settings);
        for &formula in formulas {
            solver.assert(terms, formula, false);
        }
        solver
    }
}
