//! The operators of arrays, sets and multisets, sorted by what interpolation does with them.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_lang_collections::{CollectionTerms, Kind, Operator as Set};
use bough_term::{Op, SortId, SortKind, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Select,
    Store,
    /// An operator of sets and multisets that has a rule here.
    Collection(Set),
    /// One that an interpolant may mention, and that needs no rule here.
    Opaque,
    /// One that no interpolant may mention.
    Other,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Container {
    Array,
    Set,
    Bag,
}

pub(crate) fn operator(terms: &Terms, term: TermId) -> Option<Operator> {
    let Op::Theory(_) = terms.op(term) else { return None };
    Some(match (terms.array_op(term), terms.collection_op(term)) {
        (Some(Array::Select), _) => Operator::Select,
        (Some(Array::Store), _) => Operator::Store,
        (_, Some(Set::Universe)) if terms.is_bag(terms.sort(term)) => Operator::Other,
        (Some(Array::Constant), _)
        | (_, Some(Set::Universe | Set::Range | Set::Choose | Set::SetOf | Set::Remove)) => {
            Operator::Opaque
        }
        (_, Some(operator)) => Operator::Collection(operator),
        _ => Operator::Other,
    })
}

/// The kind of container, and the sort of its indices or elements.
pub(crate) fn container(terms: &Terms, sort: SortId) -> Option<(Container, SortId)> {
    let kind = match terms.collection_kind(sort) {
        Some(Kind::Set) => Container::Set,
        Some(Kind::Bag) => Container::Bag,
        None => return Some((Container::Array, terms.array_parts(sort)?.0)),
    };
    Some((kind, terms.sort_params(sort)[0]))
}

/// What a container holds at an index: a value, a truth value or a count.
pub(crate) fn read(terms: &mut Terms, whole: TermId, index: TermId) -> Option<TermId> {
    match container(terms, terms.sort(whole))? {
        (_, sort) if sort != terms.sort(index) => None,
        (Container::Array, _) => Some(terms.read(whole, Some(index))),
        _ => Some(terms.amount(index, whole)),
    }
}

/// The index or element that a term names, with the container.
pub(crate) fn access(terms: &Terms, term: TermId) -> Option<(TermId, TermId)> {
    match (operator(terms, term)?, terms.args(term)) {
        (Operator::Select | Operator::Store, &[array, index, ..]) => Some((index, array)),
        (Operator::Collection(Set::Amount), &[element, collection]) => Some((element, collection)),
        (Operator::Collection(Set::Single), &[element, ..]) => Some((element, term)),
        _ => None,
    }
}

/// For a formula that relates two containers at every index, what it says at this one.
pub(crate) fn pointwise(terms: &mut Terms, atom: TermId, index: TermId) -> Option<TermId> {
    let (a, b) = (terms.arg(atom, 0), terms.arg(atom, 1));
    let (a, b) = (read(terms, a, index)?, read(terms, b, index)?);
    Some(match terms.op(atom) {
        Op::Eq => terms.eq(a, b),
        _ if terms.sort(a) == SortId::BOOL => terms.implies(a, b),
        _ => terms.le(a, b),
    })
}

/// The sort of the indices, if the atom is an equality or an inclusion of containers.
pub(crate) fn pointwise_sort(terms: &Terms, atom: TermId) -> Option<SortId> {
    if terms.op(atom) != Op::Eq && terms.collection_op(atom) != Some(Set::Subset) {
        return None;
    }
    Some(container(terms, terms.sort(terms.arg(atom, 0)))?.1)
}

/// The first sort or operator in these formulas that has no interpolation, in words.
pub(crate) fn unsupported(terms: &Terms, formulas: &[TermId]) -> Option<String> {
    terms.subterms(formulas, |_| true).into_iter().find_map(|term| {
        let sort = terms.sort(term);
        match terms.op(term) {
            _ if matches!(terms.sort_kind(sort), SortKind::Theory(_))
                && container(terms, sort).is_none() =>
            {
                Some(format!("the sort {}", terms.sort_text(sort)))
            }
            Op::Theory(symbol) if operator(terms, term) == Some(Operator::Other) => {
                let signature = terms.signature(symbol.theory)?;
                Some(format!(
                    "`{}` of the theory of {}",
                    signature.operator_text(terms, term),
                    signature.name()
                ))
            }
            _ => None,
        }
    })
}
