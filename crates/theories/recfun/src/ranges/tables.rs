//! Tabulated bounds: bounds one integer fold for each value of another, where no linear fact can. A tree
//! of height at most k has fewer than 2^k nodes, and a balanced one of height at least k has many.
//!
//! Each row has the best constant that induction proves from the rows before it, found by bisection.

use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::Context;

use super::induction::{FoldTactic, QUERY_BUDGET};
use super::{Fact, Ranges};
use bough_infer::Unfolder;

const ROWS: i64 = 24;
/// A table whose first rows lie on a line says nothing that linear facts do not.
const TRIAL_ROWS: usize = 5;
const MAX_FOLDS: usize = 4;
/// A row is at most this many times the one before, plus as much.
const MAX_GROWTH: i64 = 16;

/// Row k says: if `guard` holds and `level` is at most k, then `bounded` is at most the row's constant.
/// In a table of lower bounds, it is "at least" in both places.
#[derive(Clone, Copy)]
struct BoundTable {
    guard: TermId,
    level: TermId,
    bounded: TermId,
    is_upper: bool,
}

pub(crate) fn tabulate_all(cx: &mut Context, ranges: &mut Ranges, unfolder: &mut Unfolder) {
    for subject in ranges.product.subjects.clone() {
        let of_sort = |sort: SortId| -> Vec<TermId> {
            let fits =
                |&call: &TermId| cx.terms.args(call) == [subject] && cx.terms.sort(call) == sort;
            ranges.product.folds.iter().map(|fold| fold.call).filter(fits).take(MAX_FOLDS).collect()
        };
        let (integers, guards) = (of_sort(SortId::INT), of_sort(SortId::BOOL));
        let pairs = integers.iter().flat_map(|&a| integers.iter().map(move |&b| (a, b)));
        for (level, bounded) in pairs.filter(|(a, b)| a != b) {
            for is_upper in [true, false] {
                for &guard in [TermId::TRUE].iter().chain(&guards) {
                    let table = BoundTable { guard, level, bounded, is_upper };
                    let Some(rows) = table.tabulate(cx, ranges, unfolder) else { continue };
                    ranges.facts.extend(rows);
                    if guard == TermId::TRUE {
                        break;
                    }
                }
            }
        }
    }
}

impl BoundTable {
    fn row(&self, terms: &mut Terms, ranges: &Ranges, k: i64, limit: &Rational) -> Option<Fact> {
        let (number, constant) = (terms.int(k), terms.int(limit.clone()));
        let mut at_most =
            |a: TermId, b: TermId| if self.is_upper { terms.le(a, b) } else { terms.le(b, a) };
        let (applies, bound) = (at_most(self.level, number), at_most(self.bounded, constant));
        let mut clause = vec![terms.not(self.guard), terms.not(applies), bound];
        clause.retain(|&literal| literal != TermId::FALSE);
        let formula = terms.or(&clause);
        Fact::new(terms, &ranges.product, formula)
    }

    fn tabulate(
        &self,
        cx: &mut Context,
        ranges: &Ranges,
        unfolder: &mut Unfolder,
    ) -> Option<Vec<Fact>> {
        let shape = self.row(cx.terms, ranges, 0, &Rational::ZERO)?.claim();
        let (scheme, mut tactic) = FoldTactic::new(cx, ranges, unfolder, &[shape]);
        let (wants_proofs, terms) = (cx.wants_proofs(), &mut *cx.terms);
        let (mut rows, mut constants): (Vec<Fact>, Vec<Rational>) = (Vec::new(), Vec::new());
        for number in 0..ROWS {
            let mut is_inductive = |terms: &mut Terms, constant: &Rational| {
                let row = self.row(terms, ranges, number, constant);
                row.is_some_and(|row| {
                    scheme.proves(terms, &mut tactic, &[row.claim()], QUERY_BUDGET)
                })
            };
            let Some(constant) = self.best_constant(terms, &constants, &mut is_inductive) else {
                break;
            };
            let mut row = self.row(terms, ranges, number, &constant)?;
            if wants_proofs {
                let claims = [(row.claim(), vec![0])];
                row.theorem =
                    scheme.record(terms, &mut tactic, &claims, FoldTactic::premises).pop();
            }
            tactic.learn(terms, &scheme, &row);
            rows.push(row);
            constants.push(constant);
            if constants.len() == TRIAL_ROWS
                && constants[1..].windows(3).all(|run| &run[2] - &run[1] <= &run[1] - &run[0])
            {
                return None;
            }
        }
        (rows.len() >= TRIAL_ROWS).then_some(rows)
    }

    /// The tightest constant that passes. What the last rows suggest is tried first.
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
            if c != b && b != a {
                hints.push(d + ((d - c) * (d - c) / (c - b)).floor());
            }
        }
        if let Some(hint) =
            hints.into_iter().find(|hint| passes(terms, hint) && !passes(terms, &(hint + &tighter)))
        {
            return Some(hint);
        }
        if !passes(terms, &good) {
            return None;
        }
        while (&good - &bad).abs() > Rational::ONE {
            let middle = (&good + &bad).div_euclid(&Rational::from(2));
            if passes(terms, &middle) { good = middle } else { bad = middle }
        }
        Some(good)
    }
}
