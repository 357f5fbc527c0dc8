//! Proves and refutes properties of recursive programs.
//!
//! While the search unfolds calls, two strategies take turns at the query as a whole. One looks for a
//! counterexample by running the program, and the other for a proof by induction.
//!
//! The proof search rewrites, generalises and guesses, and none of that is trusted. It only collects
//! instances of definitions, lemmas and induction hypotheses, from which an inner solver must then derive
//! the claim; see [`bough_infer::Attempt`].

mod claim;
mod conjecture;
mod counterexample;
mod lemmas;
mod measures;
mod program;
mod proof;
mod query;
mod strategies;
mod testing;

use bough_combine::Strategy;

/// The strategy that looks for a proof by induction.
pub fn induction() -> Box<dyn Strategy> {
    Box::<strategies::Induction>::default()
}

/// The strategy that looks for a counterexample by testing.
pub fn counterexamples() -> Box<dyn Strategy> {
    Box::<strategies::Counterexamples>::default()
}
