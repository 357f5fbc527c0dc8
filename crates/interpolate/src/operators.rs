//! The operators of arrays, sets and multisets, as far as interpolation treats them alike.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_lang_collections::pointwise::at_most;
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_term::{Op, SortId, SortKind, TermId, Terms};

/// Whether an interpolant may mention the operator at the head of a term.
pub(crate) fn is_supported(terms: &Terms, term: TermId) -> bool {
    match terms.collection_op(term) {
        Some(operator) => operator != Set::Universe || !terms.is_bag(terms.sort(term)),
        None => {
            matches!(terms.array_op(term), Some(Array::Select | Array::Store | Array::Constant))
        }
    }
}

/// The sort of the indices or elements, if this is the sort of a *container*: an array, set or multiset.
pub(crate) fn index_sort(terms: &Terms, sort: SortId) -> Option<SortId> {
    let is_container = terms.collection_kind(sort).is_some() || terms.array_parts(sort).is_some();
    is_container.then(|| terms.sort_params(sort)[0])
}

/// What a container holds at an index: a value, a truth value or a count.
pub(crate) fn read(terms: &mut Terms, whole: TermId, index: TermId) -> TermId {
    let is_array = terms.array_parts(terms.sort(whole)).is_some();
    if is_array { terms.read(whole, Some(index)) } else { terms.amount(index, whole) }
}

/// The index or element that a term names, with the container.
pub(crate) fn access(terms: &Terms, term: TermId) -> Option<(TermId, TermId)> {
    match (terms.array_op(term), terms.collection_op(term), terms.args(term)) {
        (Some(Array::Select | Array::Store), _, &[array, index, ..]) => Some((index, array)),
        (_, Some(Set::Amount), &[element, collection]) => Some((element, collection)),
        (_, Some(Set::Single), &[element, ..]) => Some((element, term)),
        _ => None,
    }
}

/// For a formula that relates two containers at every index, what it says at this one.
pub(crate) fn pointwise(terms: &mut Terms, atom: TermId, index: TermId) -> TermId {
    let [a, b] = [0, 1].map(|side| read(terms, terms.arg(atom, side), index));
    if terms.op(atom) == Op::Eq { terms.eq(a, b) } else { at_most(terms, a, b) }
}

/// The sort of the indices, if the atom is an equality or an inclusion of containers.
pub(crate) fn pointwise_sort(terms: &Terms, atom: TermId) -> Option<SortId> {
    if terms.op(atom) != Op::Eq && terms.collection_op(atom) != Some(Set::Subset) {
        return None;
    }
    index_sort(terms, terms.sort(terms.arg(atom, 0)))
}

/// The first sort or operator in these formulas that has no interpolation, in words.
pub(crate) fn unsupported(terms: &Terms, formulas: &[TermId]) -> Option<String> {
    terms.subterms(formulas, |_| true).into_iter().find_map(|term| {
        let sort = terms.sort(term);
        match terms.op(term) {
            _ if matches!(terms.sort_kind(sort), SortKind::Theory(_))
                && index_sort(terms, sort).is_none() =>
            {
                Some(format!("the sort {}", terms.sort_text(sort)))
            }
            Op::Theory(symbol) if !is_supported(terms, term) => {
                let signature = terms.signature(symbol.theory)?;
                let (operator, theory) = (signature.operator_text(terms, term), signature.name());
                Some(format!("`{operator}` of the theory of {theory}"))
            }
            _ => None,
        }
    })
}
