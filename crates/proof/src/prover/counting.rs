//! Cardinalities in the plain prover.
//!
//! A sum of cardinalities is the sum of a weight over all elements. So if it is positive then some element has a
//! positive weight, and the rules for single elements can refute that.

use bough_check::Literal;
use bough_check::axioms::basic::{ITE_FALSE, ITE_TRUE};
use bough_check::axioms::collections::COUNTING;
use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{Op, SortId, TermId};
use rustc_hash::FxHashSet;

use super::Prover;
use crate::steps::{Reason, StepId};

/// A weight with more summands than this gets bounds on each, so that the search need not decide them all.
const SHORT_WEIGHT: usize = 4;

/// The state of a prover that counts.
#[derive(Default)]
pub(super) struct Counting {
    /// The elements that [`weigh_elements`] has named. It does not weigh them in turn, or it would never end.
    auxiliary: FxHashSet<TermId>,
    bounded: FxHashSet<TermId>,
}

/// A sum of cardinalities that the assignment bounds from below.
struct Bounded {
    /// Each factor and then its collection.
    pairs: Vec<TermId>,
    element: SortId,
    is_positive: bool,
}

fn bounded_sums(prover: &mut Prover<'_>) -> Vec<Bounded> {
    if prover.counting.is_none() {
        return Vec::new();
    }
    let atoms = prover.opened_where(|terms, it| terms.op(it) == Op::Le);
    atoms.into_iter().filter_map(|atom| bounded_sum(prover, atom)).collect()
}

fn bounded_sum(prover: &mut Prover<'_>, atom: TermId) -> Option<Bounded> {
    let literal = Literal { atom, is_positive: prover.truth(atom)? };
    let (terms, mut pairs) = (&mut *prover.terms, Vec::new());
    let form = &prover.steps.constraints.of(terms, literal)?.form;
    for (&card, coefficient) in &form.coefficients {
        if terms.collection_op(card) != Some(Operator::Card) {
            return None;
        }
        pairs.extend([terms.int(-coefficient), terms.arg(card, 0)]);
    }
    let element = terms.sort_params(terms.sort(*pairs.get(1)?))[0];
    Some(Bounded { pairs, element, is_positive: form.constant.is_positive() })
}

/// Names an element of positive weight for each positive sum.
pub(super) fn name_heavy_elements(prover: &mut Prover<'_>) {
    for sum in bounded_sums(prover).into_iter().filter(|sum| sum.is_positive) {
        if let Some(witness) = prover.witness(COUNTING, &sum.pairs, sum.element) {
            bound_summands(prover, &sum, witness);
        }
    }
}

/// Says of each other sum that it is at most the weight of any one element, unless some weight is positive.
pub(super) fn weigh_elements(prover: &mut Prover<'_>) {
    for sum in bounded_sums(prover).into_iter().filter(|sum| !sum.is_positive) {
        for amount in prover.collection_terms(Operator::Amount) {
            let element = prover.terms.arg(amount, 0);
            if prover.terms.sort(element) == sum.element
                && prover.counting.as_ref().is_some_and(|it| !it.auxiliary.contains(&element))
                && let Some(witness) =
                    prover.witness(COUNTING, &[&sum.pairs[..], &[element]].concat(), sum.element)
            {
                prover.counting.get_or_insert_default().auxiliary.insert(witness);
                bound_summands(prover, &sum, witness);
            }
        }
    }
}

/// Says that an element counts for at least 0 and at most 1 in each set of a long sum.
fn bound_summands(prover: &mut Prover<'_>, sum: &Bounded, element: TermId) {
    if sum.pairs.len() <= 2 * SHORT_WEIGHT {
        return;
    }
    let (zero, one) = (prover.terms.int(0), prover.terms.int(1));
    for pair in sum.pairs.chunks(2) {
        let amount = prover.terms.amount(element, pair[1]);
        let count = prover.terms.as_count(amount);
        if count != amount && prover.counting.get_or_insert_default().bounded.insert(count) {
            for (low, high) in [(zero, count), (count, one)] {
                let step = bound_by_cases(prover, count, [low, high]);
                step.into_iter().for_each(|step| prover.add_step(step));
            }
        }
    }
}

/// The step for `low ≤ high`, where one side is an `ite` of numerals and the other is a bound on both.
fn bound_by_cases(
    prover: &mut Prover<'_>,
    ite: TermId,
    [low, high]: [TermId; 2],
) -> Option<StepId> {
    let bound = Literal { atom: prover.terms.le(low, high), is_positive: true };
    let mut premises = Vec::new();
    for axiom in [ITE_TRUE, ITE_FALSE] {
        let case = prover.steps.axiom(prover.terms, axiom, &[ite])?;
        let equation = *prover.steps[case].clause.last()?;
        let is_forward = (prover.terms.arg(equation.atom, 0) == ite) == (low == ite);
        let weights = vec![Rational::from(if is_forward { 1 } else { -1 }), Rational::ONE];
        premises.extend([prover.steps.add(vec![!equation, bound], Reason::Farkas(weights)), case]);
    }
    Some(prover.steps.resolve(vec![bound], premises))
}
