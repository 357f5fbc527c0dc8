//! Linear arithmetic over the integers and the reals, as a theory plugin.
//!
//! [`simplex`], [`integer`] and [`distances`] decide conjunctions of bounds and know no terms. The
//! rest is the language, its rewrites, and the theory that connects both to the search.

pub mod distances;
pub mod integer;

mod rewrite;
mod signature;
pub mod simplex;
mod theory;

use bough_theory::Plugin;

/// The theory of `Int` and `Real`.
pub fn plugin() -> Plugin {
    Plugin {
        signature: Some(&signature::ArithmeticSignature),
        theory: |settings| Box::new(theory::Arithmetic::new(settings.seed)),
    }
}
