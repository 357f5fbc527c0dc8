//! Lemmas that define division, `to_int`, and the range of an `ite` with constant leaves.
//!
//! The axioms of division hold only for a nonzero divisor. Where it may be zero the engine gives
//! the term a node, so that there it is an uninterpreted function of its arguments.

use std::cmp::{max_by_key, min_by_key};

use bough_num::Rational;
use bough_term::{Op, SortId, TermId};
use bough_theory::{Context, Lemma, Rule, ScopedMap};

pub(super) fn define_division(cx: &mut Context, term: TermId) {
    let (sort, args) = (cx.terms.sort(term), [cx.terms.arg(term, 0), cx.terms.arg(term, 1)]);
    let [dividend, divisor] = args;
    let constant = cx.terms.as_number(divisor).cloned();
    let zero = cx.terms.number(Rational::ZERO, sort);
    // Each case is a formula that excuses it, if it needs one, and the divisor's magnitude in it.
    let cases = match constant {
        Some(constant) if constant.is_zero() => return,
        Some(constant) => vec![(None, cx.terms.number(constant.abs(), sort))],
        None => vec![
            (Some(cx.terms.le(divisor, zero)), divisor),
            (Some(cx.terms.le(zero, divisor)), cx.terms.scale(Rational::MINUS_ONE, divisor)),
        ],
    };
    let op = cx.terms.op(term);
    let quotient = if op == Op::Mod { cx.terms.mk(Op::IntDiv, sort, &args) } else { term };
    let product = cx.terms.mk(Op::Mul, sort, &[divisor, quotient]);
    let remainder = cx.terms.minus(dividend, product);
    for (excuse, magnitude) in cases {
        let facts = match op {
            Op::Div => vec![cx.terms.le(zero, remainder), cx.terms.le(remainder, zero)],
            Op::IntDiv => vec![cx.terms.le(zero, remainder), cx.terms.lt(remainder, magnitude)],
            // The range follows from the quotient's, but as bounds on the term it guides branching.
            _ => vec![
                cx.terms.le(term, remainder),
                cx.terms.le(remainder, term),
                cx.terms.le(zero, term),
                cx.terms.lt(term, magnitude),
            ],
        };
        for fact in facts {
            let clause: Vec<TermId> = excuse.into_iter().chain([fact]).collect();
            cx.lemma(Lemma::new(Rule::ArithDivision, &clause).about(term));
        }
    }
}

pub(super) fn define_floor(cx: &mut Context, term: TermId) {
    let floor = cx.terms.to_real(term);
    let fraction = cx.terms.minus(cx.terms.arg(term, 0), floor);
    let [zero, one] = [Rational::ZERO, Rational::ONE].map(|n| cx.terms.number(n, SortId::REAL));
    for fact in [cx.terms.le(zero, fraction), cx.terms.lt(fraction, one)] {
        cx.lemma(Lemma::new(Rule::ArithFloor, &[fact]).about(term));
    }
}

/// The least and the greatest leaf of each `ite` met, if its leaves are all numbers.
pub(super) type Ranges = ScopedMap<TermId, Option<[TermId; 2]>>;

/// Bounds `choice` by its leaves, which holds before any of its conditions is decided.
pub(super) fn bound_choice(cx: &mut Context, ranges: &mut Ranges, choice: TermId) {
    let terms = &*cx.terms;
    let is_new = |term| terms.op(term) == Op::Ite && !ranges.contains_key(&term);
    for nest in terms.subterms(&[choice], |term| terms.sort(term).is_numeric() && is_new(term)) {
        let extremes = |position| match terms.arg(nest, position) {
            branch if terms.is_value(branch) => Some([branch; 2]),
            branch => *ranges.get(&branch)?,
        };
        let number = |term: &TermId| terms.as_number(*term);
        let both = extremes(1).zip(extremes(2));
        let range =
            both.map(|(a, b)| [min_by_key(a[0], b[0], number), max_by_key(a[1], b[1], number)]);
        ranges.get_or_insert_with(nest, || range);
    }
    let Some(&Some([least, greatest])) = ranges.get(&choice) else { return };
    for fact in [cx.terms.le(least, choice), cx.terms.le(choice, greatest)] {
        cx.lemma(Lemma::new(Rule::ArithIteRange, &[fact]).passive());
    }
}
