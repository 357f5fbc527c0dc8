//! The backtrackable e-graph, with explanations.
//!
//! Besides congruence it knows that different values and different constructors are unequal, that
//! constructors are injective, and what selectors, testers and `=` give on them. A formula is a node
//! like any other, and is assigned by merging it with `true` or `false`.
//!
//! A node may be added at any level and outlives backtracking; only [`EGraph::truncate`] frees it.

mod explain;
mod graph;
mod invariants;
mod merge;
mod table;

pub use graph::{EGraph, Node};
pub use merge::{Event, Merge};
