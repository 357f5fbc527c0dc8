//! What the operators do to values.

use bough_num::Rational;
use bough_term::{Evaluation, SortId, TermId, Terms};

use crate::operator::Operator;
use crate::runs::Runs;

/// The most runs that a concatenation may have.
const MAX_RUNS: usize = 1 << 22;

pub(crate) fn evaluate(
    terms: &mut Terms,
    operator: Operator,
    sort: SortId,
    args: &[TermId],
) -> Evaluation {
    let runs = |at: usize| Runs::read(terms, args[at]);
    let number = |at: usize| terms.as_number(args[at]).cloned().unwrap_or_default();
    let zero = Rational::ZERO;
    let result = match operator {
        Operator::Unit => Runs::of([args[0]]),
        Operator::Concat => {
            let append = |whole: Runs, at| {
                Some(whole.then(runs(at))).filter(|whole| whole.runs().len() <= MAX_RUNS)
            };
            let Some(whole) = (0..args.len()).try_fold(Runs::default(), append) else {
                return Evaluation::TooLarge;
            };
            whole
        }
        Operator::Extract if number(1).is_negative() => Runs::default(),
        Operator::Extract => runs(0).slice(&number(1), &(number(1) + number(2))),
        Operator::Update if number(1).is_negative() => runs(0),
        Operator::Update => {
            splice(&runs(0), &number(1), runs(2), &runs(2).len()).slice(&zero, &runs(0).len())
        }
        Operator::Replace => runs(0)
            .find(&runs(1), &zero)
            .map_or_else(|| runs(0), |at| splice(&runs(0), &at, runs(2), &runs(1).len())),
        Operator::Nth => {
            let one = runs(0).slice(&number(1), &(number(1) + Rational::ONE));
            return one.elements().next().map_or(Evaluation::Unspecified, Evaluation::Value);
        }
        Operator::Length => return Evaluation::Value(terms.int(runs(0).len())),
        Operator::IndexOf => {
            let position = index_of(&runs(0), &runs(1), &number(2)).unwrap_or(-Rational::ONE);
            return Evaluation::Value(terms.int(position));
        }
        Operator::Count => return Evaluation::Value(terms.int(count(&runs(0), args[1]))),
    };
    Evaluation::Value(result.to_value(terms, sort))
}

/// `whole` with `piece` in place of the `dropped` elements from `at` on.
fn splice(whole: &Runs, at: &Rational, piece: Runs, dropped: &Rational) -> Runs {
    whole.slice(&Rational::ZERO, at).then(piece).then(whole.slice(&(at + dropped), &whole.len()))
}

/// The first position, from `from` on, at which `needle` occurs.
pub fn index_of(whole: &Runs, needle: &Runs, from: &Rational) -> Option<Rational> {
    if from.is_negative() || *from > whole.len() { None } else { whole.find(needle, from) }
}

/// How often an element occurs.
pub fn count(whole: &Runs, element: TermId) -> Rational {
    whole.runs().iter().filter(|run| run.0 == element).fold(Rational::ZERO, |sum, run| sum + &run.1)
}
