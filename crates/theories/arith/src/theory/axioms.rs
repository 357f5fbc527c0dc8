//! Lemmas that define division, `to_int`, and the range of an `ite` with constant leaves.
//!
//! The axioms of division hold only for a nonzero divisor. Where it may be zero the term also gets
//! a node, so that there it is an uninterpreted function of its arguments.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId};
use bough_theory::{Context, Lemma};
use rustc_hash::FxHashMap;

pub(super) fn define_division(cx: &mut Context, term: TermId) {
    let (sort, args) = (cx.terms.sort(term), [cx.terms.arg(term, 0), cx.terms.arg(term, 1)]);
    let [dividend, divisor] = args;
    let constant = cx.terms.as_number(divisor).cloned();
    let zero = cx.terms.number(Rational::ZERO, sort);
    if constant.as_ref().is_none_or(Rational::is_zero) {
        cx.introduce(term);
    }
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
            cx.lemma(Lemma::new("arith.division", &clause).about(term));
        }
    }
}

pub(super) fn define_floor(cx: &mut Context, term: TermId) {
    let floor = cx.terms.to_real(term);
    let fraction = cx.terms.minus(cx.terms.arg(term, 0), floor);
    let [zero, one] = [Rational::ZERO, Rational::ONE].map(|n| cx.terms.number(n, SortId::REAL));
    for fact in [cx.terms.le(zero, fraction), cx.terms.lt(fraction, one)] {
        cx.lemma(Lemma::new("arith.floor", &[fact]).about(term));
    }
}

/// The least and the greatest leaf of each registered `ite` whose leaves are all numbers.
#[derive(Default)]
pub(super) struct Ranges {
    extremes: FxHashMap<TermId, [TermId; 2]>,
    order: Vec<TermId>,
}

impl Ranges {
    /// Bounds `choice` by its leaves, which holds before any of its conditions is decided.
    pub(super) fn bound_choice(&mut self, cx: &mut Context, choice: TermId) {
        let extremes = |position| match cx.terms.arg(choice, position) {
            branch if cx.terms.is_value(branch) => Some([branch; 2]),
            branch => self.extremes.get(&branch).copied(),
        };
        let (Some(then), Some(otherwise)) = (extremes(1), extremes(2)) else { return };
        let number = |term: &TermId| cx.terms.as_number(*term);
        let least = std::cmp::min_by_key(then[0], otherwise[0], number);
        let greatest = std::cmp::max_by_key(then[1], otherwise[1], number);
        self.extremes.insert(choice, [least, greatest]);
        self.order.push(choice);
        for fact in [cx.terms.le(least, choice), cx.terms.le(choice, greatest)] {
            cx.lemma(Lemma::new("arith.ite-range", &[fact]).about(choice));
        }
    }

    pub(super) fn count(&self) -> usize {
        self.order.len()
    }

    pub(super) fn truncate(&mut self, count: usize) {
        self.order.drain(count..).for_each(|choice| _ = self.extremes.remove(&choice));
    }
}
