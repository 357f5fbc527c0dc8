//! Linear arithmetic over the integers and the reals, as a theory plugin.
//!
//! [`simplex`], [`integer`] and [`distances`] decide conjunctions of bounds and know no terms. The
//! rest is the theory that connects them to the search.

pub mod distances;
pub mod integer;

pub mod simplex;
mod theory;

use bough_theory::Plugin;

/// The theory of `Int` and `Real`.
pub fn plugin() -> Plugin {
    Plugin {
        signature: Some(&bough_lang_arithmetic::ArithmeticSignature),
        theory: |settings| Box::new(theory::Arithmetic::new(settings.seed)),
    }
}
