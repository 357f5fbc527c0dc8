//! The terms over sets, multisets and sequences that facts mention. Each exists only for some sorts.

use bough_lang_collections::{CollectionTerms, Kind, Operator};
use bough_lang_sequences::{Operator::Length, SequenceTerms};
use bough_term::{SortId, TermId, Terms};

/// The size of a collection or sequence, or the term itself if it is a number.
pub(crate) fn measure_of(terms: &mut Terms, term: TermId) -> Option<TermId> {
    match terms.sort(term) {
        SortId::INT | SortId::REAL => Some(term),
        _ if terms.is_sequence(term) => Some(terms.mk_seq(Length, &[term])),
        sort => terms.collection_kind(sort).map(|_| terms.card(term)),
    }
}

pub(super) fn membership(terms: &mut Terms, element: TermId, whole: TermId) -> Option<TermId> {
    let sort = terms.sort(whole);
    if terms.collection_kind(sort).is_none() || terms.sort_params(sort) != [terms.sort(element)] {
        return None;
    }
    let amount = terms.amount(element, whole);
    Some(terms.is_present(amount))
}

pub(super) fn multiplicity(terms: &mut Terms, element: TermId, whole: TermId) -> Option<TermId> {
    let sort = terms.sort(whole);
    let fits = terms.is_bag(sort) && terms.sort_params(sort) == [terms.sort(element)];
    fits.then(|| terms.amount(element, whole))
}

pub(super) fn inclusion(terms: &mut Terms, part: TermId, whole: TermId) -> Option<TermId> {
    let fits = shared_kind(terms, part, whole).is_some();
    fits.then(|| terms.collection(Operator::Subset, &[part, whole]))
}

/// A member of both sets, if they have one.
pub(super) fn common_member(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    if shared_kind(terms, a, b) != Some(Kind::Set) {
        return None;
    }
    let both = terms.collection(Operator::Inter, &[a, b]);
    Some(terms.collection(Operator::Choose, &[both]))
}

/// The kind of two collections of one sort.
fn shared_kind(terms: &Terms, a: TermId, b: TermId) -> Option<Kind> {
    if terms.sort(a) == terms.sort(b) { terms.collection_kind(terms.sort(a)) } else { None }
}
