//! Bough's fuzzers: a generator of well-sorted scripts, the checks made on them, and a shrinker.
//!
//! [`campaign`] runs scripts from seeds against the binary. [`targets`] run bytes against the solver in
//! this process, for a coverage-guided fuzzer.

mod binders;
pub mod campaign;
mod embedded;
mod enumerate;
mod families;
mod folds;
mod forgeries;
mod generator;
mod interpolation;
mod judge;
mod mutants;
mod options;
mod process;
#[cfg(test)]
mod rewriter_test;
mod script;
mod self_check;
mod shrink;
mod sizes;
pub mod targets;
mod theories;
mod tree;

use campaign::Arguments;
