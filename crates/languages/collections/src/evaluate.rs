//! What the operators give on values.

use bough_num::Rational;
use bough_term::{Cardinality, Evaluation, SortId, TermId, Terms};

use crate::contents::{Contents, Run};
use crate::operator::Operator;

/// The most elements that a value lists one by one.
pub const MAX_LISTED: u64 = 100_000;

/// Applies an operator to values.
pub fn evaluate(
    terms: &mut Terms,
    operator: Operator,
    sort: SortId,
    args: &[TermId],
) -> Evaluation {
    let read = |terms: &Terms, position: usize| {
        args.get(position).map(|&arg| Contents::read(terms, arg)).unwrap_or_default()
    };
    let number = |terms: &Terms, position: usize| {
        args.get(position).and_then(|&arg| terms.as_number(arg)).cloned().unwrap_or(Rational::ONE)
    };
    let mut contents = Contents::default();
    match operator {
        Operator::Amount if sort == SortId::BOOL => {
            return Evaluation::Value(read(terms, 1).count(terms, args[0]).is_positive().into());
        }
        Operator::Amount => {
            let count = read(terms, 1).count(terms, args[0]);
            return Evaluation::Value(terms.int(count));
        }
        Operator::Subset => {
            let excess = read(terms, 0).zip(&read(terms, 1), |a, b| a - b);
            return Evaluation::Value(excess.is_empty().into());
        }
        Operator::Card => return Evaluation::Value(terms.int(read(terms, 0).size())),
        Operator::Choose if !has_buildable_runs(terms, args[0]) => return Evaluation::TooLarge,
        Operator::Choose => {
            return only_element(terms, args[0]).map_or(Evaluation::Unspecified, Evaluation::Value);
        }
        Operator::Filter => return Evaluation::Unspecified,
        Operator::Empty => {}
        Operator::Single => contents.add(terms, args[0], number(terms, 1)),
        Operator::Range => contents.runs.push(Run::once(number(terms, 0), number(terms, 1))),
        Operator::Universe => match universe(terms, sort) {
            Some(all) => contents = all,
            None => return Evaluation::TooLarge,
        },
        _ => contents = read(terms, 0).zip(&read(terms, 1), |a, b| count_in(operator, a, b)),
    }
    Evaluation::Value(contents.tidy().into_value(terms, sort))
}

/// The count in a combination; one below 1 means none.
fn count_in(operator: Operator, a: Rational, b: Rational) -> Rational {
    match operator {
        Operator::Union => a.max(b),
        Operator::Inter => a.min(b),
        Operator::Minus => a - b,
        Operator::Remove if b.is_positive() => Rational::ZERO,
        Operator::Remove => a,
        Operator::SetOf => a.min(Rational::ONE),
        _ => a + b,
    }
}

fn universe(terms: &mut Terms, sort: SortId) -> Option<Contents> {
    let element = terms.sort_params(sort)[0];
    let Cardinality::Finite(size) = terms.cardinality(element).clone() else { return None };
    let mut all = Contents::default();
    if terms.is_ranked(element) {
        all.runs.push(Run::once(Rational::ZERO, size - Rational::ONE));
    } else {
        let size = size.to_u64().filter(|&size| size <= MAX_LISTED)?;
        all.others.extend((0..size).map(|n| (terms.nth_value(element, &n.into()), Rational::ONE)));
    }
    Some(all)
}

/// Whether the first element of each run of a value is small enough to build.
pub(crate) fn has_buildable_runs(terms: &Terms, value: TermId) -> bool {
    let element = terms.sort_params(terms.sort(value))[0];
    let is_buildable = |run: &Run| terms.is_buildable(element, &run.first);
    !terms.is_recursive_sort(element) || Contents::read(terms, value).runs.iter().all(is_buildable)
}

/// The first element of a value.
pub(crate) fn any_element(terms: &mut Terms, value: TermId) -> Option<TermId> {
    let (contents, sort) = (Contents::read(terms, value), terms.sort(value));
    let unranked = contents.others.first().map(|other| other.0);
    unranked.or_else(|| {
        Some(terms.nth_value(terms.sort_params(sort)[0], &contents.runs.first()?.first))
    })
}

/// The element of a value that has just one, however many times.
pub(crate) fn only_element(terms: &mut Terms, value: TermId) -> Option<TermId> {
    let contents = Contents::read(terms, value);
    let is_single = contents.runs.len() + contents.others.len() == 1
        && contents.runs.iter().all(|run| run.first == run.last);
    is_single.then(|| any_element(terms, value)).flatten()
}
