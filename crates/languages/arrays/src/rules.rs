//! Rewrites: reads look through whatever cannot affect them, and stores that change nothing go.

use bough_term::{Op, Rewritten, TermId, TermList, Terms};

use crate::map;
use crate::operator::{ArrayTerms, Operator};

pub(crate) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    let args = terms.arg_list(term);
    match terms.array_op(term) {
        Some(Operator::Select) => select(terms, args[0], args[1]),
        Some(Operator::Store) => store(terms, args[0], args[1], args[2]),
        Some(Operator::Unnamed) if terms.array_op(args[0]) == Some(Operator::Constant) => {
            Rewritten::Done(terms.arg(args[0], 0))
        }
        Some(Operator::Map) => map_of_constants(terms, term),
        None if terms.op(term) == Op::Eq => equality(terms, args[0], args[1])
            .or_else(|| equality(terms, args[1], args[0]))
            .map_or(Rewritten::Done(term), Rewritten::Again),
        _ => Rewritten::Done(term),
    }
}

/// A map of constant arrays is constant.
fn map_of_constants(terms: &mut Terms, map: TermId) -> Rewritten {
    let (arrays, function) = map::parts(terms.args(map));
    if arrays.iter().any(|&array| terms.array_op(array) != Some(Operator::Constant)) {
        return Rewritten::Done(map);
    }
    let elements: TermList = arrays.iter().map(|&array| terms.arg(array, 0)).collect();
    let element = terms.beta_reduce(function, &elements);
    Rewritten::Again(terms.constant(terms.sort(map), element))
}

/// Whether two terms in normal form are different values, or sums that differ only in a number.
fn always_differ(terms: &Terms, a: TermId, b: TermId) -> bool {
    fn unknowns<'a>(terms: &'a Terms, term: &'a TermId) -> impl Iterator<Item = &'a TermId> {
        let addends =
            if terms.op(*term) == Op::Add { terms.args(*term) } else { std::slice::from_ref(term) };
        addends.iter().filter(|&&addend| !terms.is_value(addend))
    }
    let offset = |term: TermId| {
        let addends = if terms.op(term) == Op::Add { terms.args(term) } else { &[] };
        let numbers = addends.iter().filter_map(|&addend| terms.as_number(addend).cloned());
        numbers.sum::<bough_num::Rational>()
    };
    if terms.is_value(a) && terms.is_value(b) {
        a != b
    } else {
        unknowns(terms, &a).eq(unknowns(terms, &b)) && offset(a) != offset(b)
    }
}

fn select(terms: &mut Terms, mut array: TermId, index: TermId) -> Rewritten {
    while terms.array_op(array) == Some(Operator::Store)
        && always_differ(terms, terms.arg(array, 1), index)
        && terms.meter().spend(1).is_ok()
    {
        array = terms.arg(array, 0);
    }
    match terms.array_op(array) {
        Some(Operator::Store) if terms.arg(array, 1) == index => {
            Rewritten::Done(terms.arg(array, 2))
        }
        Some(Operator::Constant) => Rewritten::Done(terms.arg(array, 0)),
        Some(Operator::Map) => Rewritten::Again(map::element_at(terms, array, Some(index))),
        _ => Rewritten::Done(terms.read(array, Some(index))),
    }
}

fn store(terms: &mut Terms, mut array: TermId, index: TermId, element: TermId) -> Rewritten {
    if terms.array_op(array) == Some(Operator::Store) && terms.arg(array, 1) == index {
        array = terms.arg(array, 0);
    }
    let is_there = terms.array_op(element) == Some(Operator::Select)
        && terms.args(element) == [array, index]
        || terms.array_op(array) == Some(Operator::Constant) && terms.arg(array, 0) == element;
    Rewritten::Done(if is_there { array } else { terms.store(array, index, element) })
}

/// An equality of elements that says the same as `a = b`.
fn equality(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    match (terms.array_op(a)?, terms.array_op(b)) {
        (Operator::Constant, Some(Operator::Constant)) => {
            Some(terms.eq(terms.arg(a, 0), terms.arg(b, 0)))
        }
        (Operator::Store, Some(Operator::Store)) if terms.args(a)[..2] == terms.args(b)[..2] => {
            Some(terms.eq(terms.arg(a, 2), terms.arg(b, 2)))
        }
        (Operator::Store, _) if terms.arg(a, 0) == b => {
            let old = terms.read(b, Some(terms.arg(a, 1)));
            Some(terms.eq(old, terms.arg(a, 2)))
        }
        _ => None,
    }
}
