//! Answers, and the services that the engine offers a theory.

use bough_eval::Model;
use bough_term::{Stop, TermId, Terms};

use crate::Settings;

/// The answer to a query.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// There is a model, and the evaluator has confirmed it.
    Sat,
    /// There is none.
    Unsat,
    /// The solver cannot tell.
    Unknown(Reason),
}

/// Why an answer is `unknown`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The meter stopped the search.
    Stopped(Stop),
    /// The problem is beyond the procedures. The text is for people, and no code reads it.
    Incomplete(Cause, String),
    /// A fault of the solver's own, such as a model that failed its check.
    Internal(String),
}

/// What kind of difficulty made an answer `unknown`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Instantiation neither refuted the quantifiers nor found a model of them.
    Quantifiers,
    /// Products of unknowns were beyond the linear lemmas.
    NonlinearArithmetic,
    /// A recursive definition or its postcondition was not settled.
    Recursion,
    /// No container was found that has the values which its bridges need.
    Bridges,
    /// The answer depends on how many values a sort has.
    SortSize,
    /// A model, or an encoding, would be too large.
    TooLarge,
    /// No model could be built of an assignment that the theories accept.
    NoModel,
    /// Proofs are checked, and the refutation has a step for which none was found.
    Unproved,
    /// A theory from another crate gave up.
    Plugin,
    /// A limit cut some step short, or the system refused a resource.
    Interrupted,
}

/// A solver that a theory starts for a side question. It has the same theories and the same terms,
/// and none of the user's assertions. Its scopes free no terms.
pub trait InnerSolver: Send {
    /// Adds a formula to the current scope.
    fn assert(&mut self, terms: &mut Terms, formula: TermId);

    /// Opens a scope.
    fn push(&mut self, terms: &mut Terms);

    /// Closes the innermost scope.
    fn pop(&mut self, terms: &mut Terms);

    /// Decides the assertions together with any formulas, within `budget` ticks.
    fn check(&mut self, terms: &mut Terms, assumptions: &[TermId], budget: u64) -> Answer;

    /// The normal form of a term. It depends on the assertions only once they have been checked or pushed.
    fn simplify(&mut self, terms: &mut Terms, term: TermId) -> TermId;

    /// The model, after [`Answer::Sat`].
    fn model(&mut self) -> Option<&mut Model>;

    /// Assumptions that are enough for the last [`Answer::Unsat`].
    fn failed_assumptions(&self) -> &[TermId];
}

/// The engine's services, which [`Context`](crate::Context) passes on.
pub trait Host {
    /// An equal term in normal form, without the constants that preprocessing has solved for.
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> TermId;

    /// The settings of this solver.
    fn settings(&self) -> &Settings;

    /// A new solver.
    fn inner_solver(&self, terms: &mut Terms) -> Box<dyn InnerSolver>;
}
