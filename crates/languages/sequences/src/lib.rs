//! The language of sequences, and of strings as sequences of characters.

mod equations;
pub mod evaluate;
mod operator;
mod parse;
pub mod rules;
pub mod runs;
mod signature;
pub mod text;

pub use operator::{Kind, Operator, SequenceTerms};
pub use runs::with_parts;
pub use signature::SequenceSignature;
