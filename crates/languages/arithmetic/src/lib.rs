//! The language of `Int` and `Real`: how its operators are read, rewritten and evaluated.
//!
//! The operators themselves are variants of `Op`, since all theories state lemmas with them.

mod rewrite;
mod signature;

pub use signature::ArithmeticSignature;
