//! The simplifier, and the passes that prepare assertions for the search.

mod common_equalities;
mod core_rules;
mod log;
mod pass;
mod simplifier;
mod solve_equations;
mod split_conjunctions;
mod symmetry;

pub use log::{Log, Rewrite, Source};
pub use pass::{Fact, Passes, preprocess};
pub use simplifier::Simplifier;
pub use symmetry::{BrokenSymmetry, symmetry_breakers};
