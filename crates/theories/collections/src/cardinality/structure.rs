//! What each operator says of any measure, as linear arithmetic.
//!
//! The intersection of the two arguments carries the one unknown: the union and the difference follow
//! from it exactly.

use bough_lang_collections::pointwise::single_count;
use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{Cardinality, SortId, TermId, Terms};
use bough_theory::{Context, Lemma, Rule};

/// A formula on the measure of `term` and of its arguments. It says nothing of a term without arguments
/// but that its measure is a natural number.
pub(crate) fn relation(
    terms: &mut Terms,
    term: TermId,
    mut measure: impl FnMut(&mut Terms, TermId) -> TermId,
) -> TermId {
    let (result, zero) = (measure(terms, term), terms.int(0));
    let mut parts = vec![terms.le(zero, result)];
    let Some(operator) = terms.collection_op(term).filter(|operator| operator.combines()) else {
        return parts[0];
    };
    let (left, right) = (terms.arg(term, 0), terms.args(term)[terms.args(term).len() - 1]);
    let (a, b) = (measure(terms, left), measure(terms, right));
    let both = terms.sum(SortId::INT, &[a, b]);
    match operator {
        Operator::Inter => parts.extend([terms.le(result, a), terms.le(result, b)]),
        Operator::Sum => parts.extend([terms.le(result, both), terms.le(both, result)]),
        Operator::SetOf => {
            let (is_empty, was_empty) = (terms.le(result, zero), terms.le(a, zero));
            parts.extend([terms.le(result, a), terms.implies(is_empty, was_empty)]);
        }
        _ => {
            let common = terms.combine(Operator::Inter, left, right);
            let common = measure(terms, common);
            let with_common = terms.sum(SortId::INT, &[result, common]);
            let total = if operator == Operator::Union { both } else { a };
            parts.push(terms.le(with_common, total));
            if operator != Operator::Remove {
                parts.push(terms.le(total, with_common));
            }
        }
    }
    terms.and(&parts)
}

pub(crate) fn state_for_cardinality(cx: &mut Context, term: TermId) {
    let terms = &mut *cx.terms;
    let element = terms.sort_params(terms.sort(term))[0];
    let size = match (terms.collection_op(term), terms.cardinality(element)) {
        (Some(Operator::Empty), _) => Some(terms.int(0)),
        (Some(Operator::Single), _) => Some(single_count(terms, term)),
        (Some(Operator::Universe), Cardinality::Finite(size)) => Some(terms.int(size.clone())),
        _ => terms
            .range_bounds(term)
            .map(|(first, last)| terms.int((last - first + Rational::ONE).max(Rational::ZERO))),
    };
    let card = terms.card(term);
    let formula = size
        .map(|size| terms.eq(card, size))
        .unwrap_or_else(|| relation(terms, term, |terms, part| terms.card(part)));
    cx.lemma(Lemma::new(Rule::CollectionsCardinality, &[formula]).about(term));
}
