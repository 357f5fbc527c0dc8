//! The language of arrays: SMT-LIB's `select` and `store`, with constant arrays and pointwise maps.

pub mod map;
mod operator;
mod parse;
mod rules;
mod signature;
pub mod value;

pub use operator::{ArrayTerms, Operator};
pub use signature::ArraySignature;
