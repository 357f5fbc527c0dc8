//! Recursive functions, by lazy unfolding inside the search.
//!
//! A call is an uninterpreted application until its equation is added. Unfolding with control
//! conditions and range restrictions follows Suter, Dotta and Kuncak (POPL 2010) and Pham, Gacek and
//! Whalen (JAR 2016).

mod bridge;
mod bridging;
mod calls;
mod doubtful;
mod folds;
mod knowledge;
mod postcondition;
mod ranges;
mod report;
mod rounds;
mod theory;
mod unfold;

use bough_term::{Evaluation, Op, Signature, SortId, TermId, Terms};
use bough_theory::Plugin;

/// The plugin.
pub fn plugin() -> Plugin {
    Plugin {
        signature: &RecursionSignature,
        theory: |settings| Box::new(theory::Recursion::new(settings)),
    }
}

/// Definitions belong to the base language, so this brings no operators.
struct RecursionSignature;

impl Signature for RecursionSignature {
    fn name(&self) -> &'static str {
        "recursion"
    }

    fn evaluate(&self, _terms: &mut Terms, _op: Op, _sort: SortId, _args: &[TermId]) -> Evaluation {
        Evaluation::Unspecified
    }
}
