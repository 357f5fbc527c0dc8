//! The language of fixed-width bit-vectors, with word-level rewriting.

pub mod evaluate;
mod operator;
mod parse;
mod polynomial;
mod rules;
mod signature;
mod sum;
pub mod word;

pub use operator::{BitVectorTerms, GateKind, Operator, lowest_bit};
pub use signature::BitVectorSignature;
