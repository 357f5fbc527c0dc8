//! Finite model finding: solves a query again with its uninterpreted sorts kept to a few elements.
//!
//! What a solver has learned may depend on the sizes of sorts, so each size gets a solver of its own.

mod search;
mod small_sorts;

use bough_combine::Strategy;

/// The strategy that looks for a small model of quantified axioms.
pub fn search() -> Box<dyn Strategy> {
    Box::<search::FiniteModels>::default()
}

/// The strategy that decides a query which keeps some sort small, by trying each size.
pub fn small_sorts() -> Box<dyn Strategy> {
    Box::new(small_sorts::SmallSorts)
}
