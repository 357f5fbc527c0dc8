//! One search: clauses from terms, relevancy, theory combination and model assembly.
//!
//! It knows the theories only as [`Plugin`]s. A query flows one way: assertions, rewritten facts,
//! clauses and nodes, search, a model, and that model's check against the assertions as given.

mod assemble;
mod clausify;
mod definitions;
mod distinct;
mod engine;
mod exchange;
mod final_check;
mod guess;
mod inner;
mod invariants;
mod propagate;
mod query;
mod reconcile;
mod register;
mod relevancy;
mod solver;
mod strategy;

pub use bough_eval::{Model, Stuck};
pub use bough_theory::{Answer, Cause, Origin, Plugin, Reason, Settings};
pub use definitions::Replacement;
pub use exchange::Pool;
pub use query::{Progress, Results};
pub use solver::{AssertionId, Solver};
pub use strategy::{Decider, Outcome, Query, Review, Strategy};
