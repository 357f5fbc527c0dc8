//! A CDCL solver with a theory hook. It knows no terms.
//!
//! Variables and clauses may be added at any decision level, and stay until their scope is popped.
//!
//! ```
//! use bough_sat::{Outcome, Solver, Tag};
//!
//! let mut solver = Solver::new(0);
//! let (a, b) = (solver.new_var().positive(), solver.new_var().positive());
//! solver.add_clause(&[a, b], Tag(0));
//! assert_eq!(solver.solve(&mut (), &[!a]), Outcome::Sat);
//! assert_eq!(solver.value(b), Some(true));
//! assert_eq!(solver.solve(&mut (), &[!a, !b]), Outcome::Unsat);
//! ```

mod add;
mod analyze;
mod clause;
mod decide;
mod heap;
mod hook;
mod invariants;
mod literal;
mod proof;
mod propagate;
mod reduce;
mod restart;
mod scope;
mod search;
mod solver;
mod sweep;

pub use hook::{Hook, Verdict};
pub use literal::{Lit, Var};
pub use proof::{Derivation, Proof, Step, StepId, Tag};
pub use restart::RestartMode;
pub use search::Outcome;
pub use solver::{Counters, Solver};
pub use sweep::SweepSchedule;
