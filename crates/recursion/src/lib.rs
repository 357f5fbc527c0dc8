//! What several theories need to know of recursive definitions: who calls whom, under which conditions,
//! and whether that ends.

mod abstraction;
mod call_graph;
mod consistency;
mod guards;
mod shape;
mod termination;

pub use abstraction::CallAbstraction;
pub use call_graph::{calls_in, components, free_calls_in, group_of, reachable, recursive_calls};
pub use consistency::{is_consistent, is_tail_recursive};
pub use guards::{GuardedCall, constants_for, guarded_calls, subterm_condition, without_calls};
pub use shape::{Shape, selected_from};
pub use termination::{INTEGER_FLOOR, derived_measures, terminates};
