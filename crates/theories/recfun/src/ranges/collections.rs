//! The terms over sets, multisets and sequences that facts mention. Each exists only for some sorts.

use bough_term::{SortKind, TermId, Terms};

/// The first of these operators that takes these arguments.
fn first_of(terms: &mut Terms, names: &[&str], args: &[TermId]) -> Option<TermId> {
    names.iter().find_map(|name| terms.apply_named(name, None, args))
}

/// The size of a collection or sequence, or the term itself if it is a number.
pub(crate) fn measure_of(terms: &mut Terms, term: TermId) -> Option<TermId> {
    match terms.sort_kind(terms.sort(term)) {
        SortKind::Int | SortKind::Real => Some(term),
        SortKind::Theory(_) => first_of(terms, &["set.card", "bag.card", "seq.len"], &[term]),
        _ => None,
    }
}

pub(super) fn membership(terms: &mut Terms, element: TermId, whole: TermId) -> Option<TermId> {
    first_of(terms, &["set.member", "bag.member"], &[element, whole])
}

pub(super) fn multiplicity(terms: &mut Terms, element: TermId, whole: TermId) -> Option<TermId> {
    first_of(terms, &["bag.count"], &[element, whole])
}

pub(super) fn inclusion(terms: &mut Terms, part: TermId, whole: TermId) -> Option<TermId> {
    first_of(terms, &["set.subset", "bag.subbag"], &[part, whole])
}

/// A member of both sets, if they have one.
pub(super) fn common_member(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let both = first_of(terms, &["set.inter"], &[a, b])?;
    first_of(terms, &["set.choose"], &[both])
}
