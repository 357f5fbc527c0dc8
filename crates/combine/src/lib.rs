//! The engine: clauses from terms, relevancy, theory combination and model assembly.
//!
//! It knows the theories only as [`Plugin`]s. A query flows one way: assertions, rewritten facts,
//! clauses and nodes, search, a model, and that model's check against the assertions as given.

mod assemble;
mod check;
mod clausify;
mod definitions;
mod distinct;
mod engine;
mod exchange;
mod final_check;
mod guess;
mod inner;
mod invariants;
mod portfolio;
mod propagate;
mod query;
mod reconcile;
mod register;
mod relevancy;
mod solver;
mod universes;

pub use bough_eval::{Model, Stuck};
pub use bough_theory::{Answer, DefinitionTest, Origin, Plugin, Reason, Settings};
pub use solver::{AssertionId, Solver};
