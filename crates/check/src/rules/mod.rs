//! The rules that replay a small computation. Most suppose that the clause is false, and find a contradiction.

mod boolean;
mod congruence;
mod farkas;
mod polynomial;
mod symmetry;

pub use boolean::equates_junctions;
pub(crate) use boolean::{Connectives, Propagator};
pub use congruence::closes_by_congruence;
pub use farkas::{Constraint, Constraints, Relation};
pub use polynomial::Polynomial;
pub use symmetry::Symmetry;
