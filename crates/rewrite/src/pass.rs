//! Runs the preprocessing passes that the query allows.

use bough_term::{Stop, TermId, Terms};

use crate::Simplifier;
use crate::common_equalities::common_equalities;
use crate::solve_equations::solve_equations;
use crate::split_conjunctions::split_conjunctions;

/// A formula that is asserted, and the assertion that it came from.
///
/// Solving equations may also have used facts that are not tracked.
#[derive(Clone, Copy, Debug)]
pub struct Fact {
    /// The formula.
    pub formula: TermId,
    /// The number of the assertion.
    pub origin: u32,
    /// Whether the assertion can be in an unsat core, so that no other fact may come to rest on it.
    pub tracked: bool,
}

/// Which of the optional passes run. All are safe with unsat cores and with later assertions.
#[derive(Clone, Copy, Debug)]
pub struct Passes {
    /// Assert the equalities that all sides of a disjunction imply.
    pub common_equalities: bool,
    /// Eliminate the constants that equations define. A fact may then rest on other assertions than its own.
    pub solve_equations: bool,
}

/// The facts under preprocessing, and what the passes work with.
pub(crate) struct Batch<'a> {
    pub(crate) terms: &'a mut Terms,
    pub(crate) simplifier: &'a mut Simplifier,
    pub(crate) facts: &'a mut Vec<Fact>,
    /// Whether the search knows a term already.
    pub(crate) is_frozen: &'a dyn Fn(TermId) -> bool,
}

/// Rewrites new facts into simpler ones that, with [`Simplifier::solved`], are equivalent. Constants
/// for which `is_frozen` holds are kept. After a stop the facts are still equivalent, and can be preprocessed again.
pub fn preprocess(
    terms: &mut Terms,
    simplifier: &mut Simplifier,
    facts: &mut Vec<Fact>,
    passes: Passes,
    is_frozen: &dyn Fn(TermId) -> bool,
) -> Result<(), Stop> {
    let mut batch = Batch { terms, simplifier, facts, is_frozen };
    split_conjunctions(&mut batch)?;
    if passes.common_equalities {
        common_equalities(&mut batch)?;
    }
    if passes.solve_equations {
        solve_equations(&mut batch)?;
    }
    Ok(())
}
