//! Recognises the declared functions that axioms define by recursion, and replaces them by definitions.
//!
//! Verifiers send `size` as a declared function with quantified equations. As a definition it gets unfolding,
//! ranges and induction, and its axioms no longer stand in the way of a model.

mod equations;
mod recognise;

use bough_combine::{Query, Strategy};
use bough_theory::{Technique, scoped};

/// The strategy.
pub fn strategy() -> Box<dyn Strategy> {
    Box::new(Definitions)
}

struct Definitions;

scoped!(Definitions {});

impl Strategy for Definitions {
    fn technique(&self) -> Technique {
        Technique::Definitions
    }

    fn preprocess(&mut self, query: &mut Query) {
        if query.search.new_assertions().any(|formula| query.terms.has_quantifier(formula)) {
            recognise::recognise(query);
        }
    }
}
