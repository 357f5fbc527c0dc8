//! What several theories need to know of recursive definitions: who calls whom, under which conditions,
//! and whether that ends.

mod abstraction;
mod call_graph;
mod consistency;
mod guards;
mod termination;

pub use abstraction::CallAbstraction;
pub use call_graph::{Shape, calls_in, free_calls_in, group_of, reachable};
pub use consistency::{is_consistent, is_tail_recursive};
pub use guards::{GuardedCall, constants_for, guarded_calls, subterm_condition, without_calls};
pub use termination::terminates;
