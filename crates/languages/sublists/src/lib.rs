//! The language of lists with suffixes, greatest common suffixes, lengths, suffix sets, contents and heads.
//!
//! It has no sort of its own: its operators apply to any datatype that has the [`Shape`] of a list.

pub mod evaluate;
mod operator;
mod rules;
mod signature;

pub use operator::{ListTerms, Operator, Shape};
pub use signature::SublistSignature;
