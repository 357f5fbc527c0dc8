//! Facts about bridges on the results of folds, such as that the sum of a tree's keys, taken through a
//! sequence and a multiset, is what a fold straight to the sum gives.
//!
//! They are guessed from samples and proved by structural induction, from the folds' equations alone.

use bough_infer::{Sampler, Scheme, Spread, Unfolder};
use bough_term::{Bridge, FunctionId, SortId, TermId, Terms};
use bough_theory::Context;

use crate::conjectures::conjecture;
use crate::facts::{Facts, prove};
use crate::observe::{Usage, constants, observations};
use crate::prover::Encoder;

const SAMPLES: u32 = 96;
/// A sample has fewer nodes than this.
const SIZES: u32 = 6;

/// The facts that tie functions of one datatype together through the bridges.
pub(crate) fn infer(cx: &mut Context, sort: SortId, folds: &[FunctionId], usage: Usage) -> Facts {
    let subject = cx.terms.fresh_variable("value", sort);
    let mut seen = Vec::new();
    for &fold in folds {
        let call = cx.terms.apply(fold, &[subject]);
        seen.extend(observations(cx.terms, call, &usage));
    }
    let is_bridged = |terms: &Terms, term: TermId| {
        terms.subterms(&[term], |_| true).into_iter().any(|part| Bridge::of(terms, part).is_some())
    };
    let (mut formulas, mut theorems) = (Vec::new(), None);
    if seen.iter().any(|&term| is_bridged(cx.terms, term)) {
        let mut encoder =
            Encoder::new(cx.inner_solver(), Some(Unfolder::new(cx)), cx.wants_proofs());
        let terms = &mut *cx.terms;
        let constants = constants(terms, &usage.bridges);
        let mut sampler = Sampler::new(0, Spread::Notable(constants.clone()));
        let mut samples: Vec<TermId> =
            (0..SAMPLES).map(|at| sampler.value(terms, sort, at % SIZES)).collect();
        samples.sort_unstable();
        samples.dedup();
        let guesses = conjecture(terms, subject, &seen, &samples, &constants);
        let scheme = Scheme::structural(terms, &[subject], &[]);
        let arbitrary = terms.fresh_constant("value", sort);
        formulas = prove(terms, &scheme, &mut encoder, subject, arbitrary, &guesses);
        formulas.retain(|&formula| is_bridged(terms, formula));
        theorems = encoder.theorems;
    }
    Facts::new(cx.terms, subject, (formulas, theorems), usage, folds.len())
}
