//! Rewrites for sets and multisets.

use bough_num::Rational;
use bough_term::{Op, Rewritten, TermId, Terms};

use crate::operator::{CollectionTerms, Operator};
use crate::pointwise::{amount_in, at_most, single_count};

/// A range up to this long becomes a union of singletons, which needs no counting.
const LISTED_RANGE: u64 = 4;

pub(crate) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    let args = terms.arg_list(term);
    let is_not_positive =
        |&count: &TermId| terms.as_number(count).is_some_and(|n| !n.is_positive());
    let simpler = match terms.collection_op(term) {
        Some(Operator::Amount) => amount_in(terms, args[0], args[1]),
        Some(Operator::Subset) => subset(terms, args[0], args[1]),
        Some(Operator::Card) => card(terms, args[0]),
        Some(Operator::Range) => short_range(terms, term),
        Some(Operator::Single) if args.get(1).is_some_and(is_not_positive) => {
            Some(terms.mk_collection(Operator::Empty, terms.sort(term), &[]))
        }
        Some(Operator::Choose)
            if terms.collection_op(args[0]) == Some(Operator::Single)
                && !terms.is_bag(terms.sort(args[0])) =>
        {
            Some(terms.arg(args[0], 0))
        }
        Some(operator) if operator.combines() => Some(combination(terms, operator, term)),
        None if terms.op(term) == Op::Eq => equality(terms, args[0], args[1]),
        _ => None,
    };
    Rewritten::towards(simpler, term)
}

fn is_empty(terms: &Terms, term: TermId) -> bool {
    terms.collection_op(term) == Some(Operator::Empty)
}

fn combination(terms: &mut Terms, operator: Operator, term: TermId) -> TermId {
    let a = terms.arg(term, 0);
    let Some(&b) = terms.args(term).get(1) else {
        let is_fixed = is_empty(terms, a) || terms.collection_op(a) == Some(operator);
        return if is_fixed { a } else { term };
    };
    match operator {
        Operator::Union | Operator::Inter if a == b => a,
        Operator::Minus | Operator::Remove if a == b => {
            terms.mk_collection(Operator::Empty, terms.sort(term), &[])
        }
        Operator::Union | Operator::Sum if is_empty(terms, a) => b,
        Operator::Inter if is_empty(terms, b) => b,
        _ if is_empty(terms, a) || is_empty(terms, b) => a,
        _ => terms.combine(operator, a, b),
    }
}

fn subset(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    if a == b || is_empty(terms, a) {
        return Some(TermId::TRUE);
    }
    if is_empty(terms, b) {
        return Some(terms.eq(a, b));
    }
    let (Some(Operator::Single), &[element, ..]) = (terms.collection_op(a), terms.args(a)) else {
        return None;
    };
    let (needed, held) = (terms.amount(element, a), terms.amount(element, b));
    Some(at_most(terms, needed, held))
}

fn card(terms: &mut Terms, collection: TermId) -> Option<TermId> {
    match terms.collection_op(collection)? {
        Operator::Empty => Some(terms.int(0)),
        Operator::Single => Some(single_count(terms, collection)),
        Operator::Range => terms
            .range_bounds(collection)
            .map(|(first, last)| terms.int(last - first + Rational::ONE)),
        _ => None,
    }
}

fn short_range(terms: &mut Terms, range: TermId) -> Option<TermId> {
    let (sort, (first, last)) = (terms.sort(range), terms.range_bounds(range)?);
    let len = (last - &first + Rational::ONE).max(Rational::ZERO);
    let len = len.to_u64().filter(|&len| len <= LISTED_RANGE)?;
    let empty = terms.mk_collection(Operator::Empty, sort, &[]);
    Some((0..len).fold(empty, |rest, offset| {
        let element = terms.int(&first + Rational::from(offset));
        let single = terms.mk_collection(Operator::Single, sort, &[element]);
        terms.combine(Operator::Union, rest, single)
    }))
}

fn equality(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    match (terms.collection_op(a)?, terms.collection_op(b)?) {
        _ if terms.is_bag(terms.sort(a)) => None,
        (Operator::Single, Operator::Single) => Some(terms.eq(terms.arg(a, 0), terms.arg(b, 0))),
        (Operator::Single, Operator::Empty) | (Operator::Empty, Operator::Single) => {
            Some(TermId::FALSE)
        }
        _ => None,
    }
}
