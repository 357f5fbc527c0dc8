//! The rules that replay a small computation. Each supposes that its clause is false, and finds a contradiction.

mod boolean;
mod congruence;
mod farkas;
mod polynomial;

pub use boolean::equates_junctions;
pub(crate) use boolean::{Connectives, Propagator};
pub use congruence::closes_by_congruence;
pub use farkas::{Constraint, Constraints, Relation};
pub use polynomial::Polynomial;
