//! The language of finite sets and multisets, under the names that cvc5 and z3 give its operators.

pub mod contents;
pub mod evaluate;
mod operator;
mod parse;
pub mod pointwise;
mod rules;
mod signature;

pub use contents::with_parts;
pub use operator::{CollectionTerms, Kind, Operator};
pub use signature::CollectionSignature;
