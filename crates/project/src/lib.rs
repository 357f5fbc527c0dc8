//! Model-based projection of integers and reals, after Loos and Weispfenning and after Cooper.
//!
//! A model chooses one of the finitely many cases that quantifier elimination would list. [`eliminate`]
//! gives that case as literals without the variables, and [`Projector`] as a term for each variable.

mod eliminate;
mod inequality;
mod witness;

use bough_term::Stop;

pub use eliminate::{Valuation, eliminate};
pub use inequality::{Inequality, difference, floor};
pub use witness::Projector;

/// One method does not apply, or has used up its budget. Another may do.
pub struct GaveUp;

/// The result of a method that may give up.
pub type Attempt<T> = Result<T, GaveUp>;

impl From<Stop> for GaveUp {
    fn from(_: Stop) -> Self {
        Self
    }
}
