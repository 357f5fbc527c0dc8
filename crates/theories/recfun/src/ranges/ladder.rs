//! Bounds one integer fold for each value of another, where no linear fact can: a tree of height at
//! most k has fewer than 2^k nodes, and a balanced one of height at least k has many.
//!
//! Each rung is the best constant that induction proves from the rungs below, found by bisection.

use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::{Answer, Context};

use super::induction::{QUERY_BUDGET, Step};
use super::{Fact, Ranges};
use crate::folds::Symbolic;

const RUNGS: i64 = 24;
/// A ladder whose first rungs lie on a line says nothing that linear facts do not.
const TRIAL_RUNGS: usize = 5;
const MAX_FOLDS: usize = 4;
/// A rung is at most this many times the one below, plus as much.
const MAX_GROWTH: i64 = 16;

/// If `guard` holds and `level` is at most the rung's number, `bounded` is at most its constant. For a
/// ladder of lower bounds, at least in both places.
#[derive(Clone, Copy)]
struct Ladder {
    guard: TermId,
    level: TermId,
    bounded: TermId,
    is_upper: bool,
}

pub(crate) fn climb_all(cx: &mut Context, ranges: &mut Ranges, symbolic: &mut Symbolic) {
    for subject in ranges.product.subjects.clone() {
        let of_sort = |sort: SortId| {
            let calls = ranges.product.folds.iter().map(|fold| fold.call);
            calls
                .filter(|&call| cx.terms.args(call) == [subject] && cx.terms.sort(call) == sort)
                .take(MAX_FOLDS)
                .collect::<Vec<_>>()
        };
        let (integers, guards) = (of_sort(SortId::INT), of_sort(SortId::BOOL));
        for (&level, &bounded) in integers
            .iter()
            .flat_map(|a| integers.iter().map(move |b| (a, b)))
            .filter(|(a, b)| a != b)
        {
            for is_upper in [true, false] {
                for &guard in [TermId::TRUE].iter().chain(&guards) {
                    let rungs = Ladder { guard, level, bounded, is_upper }
                        .climb(cx, ranges, symbolic)
                        .unwrap_or_default();
                    let needs_no_guard = guard == TermId::TRUE && !rungs.is_empty();
                    ranges.facts.extend(rungs);
                    if needs_no_guard {
                        break;
                    }
                }
            }
        }
    }
}

impl Ladder {
    fn rung(
        &self,
        terms: &mut Terms,
        ranges: &Ranges,
        number: i64,
        constant: TermId,
    ) -> Option<Fact> {
        let number = terms.int(number);
        let mut at_most =
            |a: TermId, b: TermId| if self.is_upper { terms.le(a, b) } else { terms.le(b, a) };
        let (applies, bound) = (at_most(self.level, number), at_most(self.bounded, constant));
        let mut clause = vec![terms.not(self.guard), terms.not(applies), bound];
        clause.retain(|&literal| literal != TermId::FALSE);
        let formula = terms.or(&clause);
        Fact::new(terms, &ranges.product, formula)
    }

    fn climb(
        &self,
        cx: &mut Context,
        ranges: &Ranges,
        symbolic: &mut Symbolic,
    ) -> Option<Vec<Fact>> {
        let zero = cx.terms.int(0);
        let shape = self.rung(cx.terms, ranges, 0, zero)?;
        let mut steps = Step::all(cx, ranges, symbolic, &[shape]);
        let terms = &mut *cx.terms;
        let (mut rungs, mut constants): (Vec<Fact>, Vec<Rational>) = (Vec::new(), Vec::new());
        for number in 0..RUNGS {
            let mut is_inductive = |terms: &mut Terms, constant: &Rational| {
                let constant = terms.int(constant.clone());
                self.rung(terms, ranges, number, constant).is_some_and(|rung| {
                    steps.iter_mut().all(|step| proves(terms, ranges, symbolic, step, &rung))
                })
            };
            let Some(constant) = self.best_constant(terms, &constants, &mut is_inductive) else {
                break;
            };
            let term = terms.int(constant.clone());
            let rung = self.rung(terms, ranges, number, term)?;
            for step in &mut steps {
                let hypothesis = step.hypothesis(terms, &rung);
                step.assume(terms, symbolic, hypothesis);
            }
            rungs.push(rung);
            constants.push(constant);
            if constants.len() == TRIAL_RUNGS
                && constants[1..].windows(3).all(|run| &run[2] - &run[1] <= &run[1] - &run[0])
            {
                return None;
            }
        }
        (rungs.len() >= TRIAL_RUNGS).then_some(rungs)
    }

    /// The tightest constant that passes. What the last rungs suggest is tried first.
    fn best_constant(
        &self,
        terms: &mut Terms,
        below: &[Rational],
        passes: &mut impl FnMut(&mut Terms, &Rational) -> bool,
    ) -> Option<Rational> {
        let last = below.last().cloned().unwrap_or(-Rational::ONE);
        let (low, high) = (last.clone(), (last.abs() + Rational::ONE) * Rational::from(MAX_GROWTH));
        let (mut good, mut bad, tighter) = if self.is_upper {
            (high, low - Rational::ONE, -Rational::ONE)
        } else {
            (low, high, Rational::ONE)
        };
        let mut hints = Vec::new();
        if let [.., a, b, c, d] = below {
            hints.push(d + (d - c) + (c - b));
            hints.extend((c != b && b != a).then(|| d + ((d - c) * (d - c) / (c - b)).floor()));
        }
        if let Some(hint) =
            hints.into_iter().find(|hint| passes(terms, hint) && !passes(terms, &(hint + &tighter)))
        {
            return Some(hint);
        }
        passes(terms, &good).then_some(())?;
        while (&good - &bad).abs() > Rational::ONE {
            let middle = (&good + &bad).div_euclid(&Rational::from(2));
            if passes(terms, &middle) { good = middle } else { bad = middle }
        }
        Some(good)
    }
}

fn proves(
    terms: &mut Terms,
    ranges: &Ranges,
    symbolic: &mut Symbolic,
    step: &mut Step,
    rung: &Fact,
) -> bool {
    let goal = step.of_whole(terms, ranges, symbolic, rung.formula);
    let assumptions = [step.hypothesis(terms, rung), terms.not(goal)]
        .map(|formula| symbolic.hide(terms, formula));
    goal == TermId::TRUE || step.solver.check(terms, &assumptions, QUERY_BUDGET) == Answer::Unsat
}
