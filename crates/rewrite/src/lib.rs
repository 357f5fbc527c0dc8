//! The simplifier, and the passes that prepare assertions for the search.

mod core_rules;
mod pass;
mod simplifier;
mod solve_equations;
mod split_conjunctions;

pub use pass::{Fact, Needs, preprocess};
pub use simplifier::Simplifier;
