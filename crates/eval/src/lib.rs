//! The value of a term under a model. It knows no solver, and no rewrite.
//!
//! Without quantifiers, a `sat` answer rests on this crate, on the theories' evaluation rules, and on the
//! recursive definitions having a solution. A universal formula over a large sort cannot be evaluated.
//! It counts as true only by a certificate, which rests on a refutation by the whole solver: see
//! [`Model::certify`] and [`Model::add_theorem`].

mod direct;
mod interpretation;
mod machine;
mod model;
mod program;
mod quantifier;

pub use model::{Model, Stuck};
