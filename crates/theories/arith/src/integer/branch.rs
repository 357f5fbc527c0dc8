//! Chooses what to branch on.
//!
//! Two wide variables that are nearly equal can climb a staircase: each branch on one makes the other
//! fractional, a step higher. So a variable that keeps coming back is sometimes replaced by what is left of
//! it without the integer part of its row, here the difference of the two. That is the split behind a Gomory
//! cut, but it keeps small coefficients, and needs no variable to sit on a bound.

use bough_num::Rational;
use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::Verdict;
use crate::simplex::{Form, Simplex, Var, make_primitive};

/// The ordinary branches on one variable before its row is tried.
const PLAIN_BRANCHES: u32 = 4;
/// A range of fewer bits is soon used up by ordinary branches.
const WIDE_BITS: usize = 10;
const MAX_FORM_LENGTH: usize = 8;

pub(super) struct Brancher {
    rng: Rng,
    counts: FxHashMap<Var, u32>,
}

impl Brancher {
    pub(super) fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), counts: FxHashMap::default() }
    }

    pub(super) fn forget(&mut self) {
        self.counts = FxHashMap::default();
    }

    /// Mostly branches on the narrowest range. The random exceptions reach every variable.
    pub(super) fn branch(&mut self, simplex: &Simplex, fractional: &[Var]) -> Verdict {
        let bits = |var: Var| simplex.width(var).map_or(usize::MAX, |width| width.bit_length());
        let at_random = self.rng.u32(..8) == 0;
        let chosen = fractional
            .iter()
            .min_by_key(|&&var| (if at_random { 0 } else { bits(var) }, self.rng.u32(..)));
        let Some(&var) = chosen else { return Verdict::Integral };
        let count = self.counts.entry(var).or_default();
        *count += 1;
        if *count > PLAIN_BRANCHES
            && count.is_multiple_of(2)
            && bits(var) > WIDE_BITS
            && let Some(form) = remainder(simplex, var)
        {
            let value = simplex.evaluate(&form);
            let down_first = value.real.round() < value.real;
            return Verdict::Branch { form, floor: value.floor(), down_first };
        }
        let value = simplex.value(var);
        let down_first = match simplex.width(var) {
            Some(_) => value.real.round() < value.real,
            None => value.real.is_positive(),
        };
        Verdict::Branch { form: vec![(var, Rational::ONE)], floor: value.floor(), down_first }
    }
}

/// How `var` follows other variables: by its row, or else by the bounded definition in which it weighs most.
fn rates(simplex: &Simplex, var: Var) -> Option<Form> {
    if let Some(row) = simplex.row(var) {
        return Some(row.terms().map(|(other, a)| (other, a / row.scale())).collect());
    }
    let users = simplex.users(var).iter().filter(|&&user| !simplex.is_free(user));
    let weighted = users.map(|&user| simplex.definition(user)).filter_map(|definition| {
        Some((&definition.iter().find(|entry| entry.0 == var)?.1, definition))
    });
    let (weight, definition) = weighted.max_by_key(|(weight, _)| weight.abs())?;
    let others = definition.iter().filter(|entry| entry.0 != var);
    Some(others.map(|(other, a)| (*other, -(a / weight))).collect())
}

/// `var` less the integer part of its rates, if that is a short integer form with a fractional value.
fn remainder(simplex: &Simplex, var: Var) -> Option<Form> {
    let mut rates = rates(simplex, var)?;
    rates.retain(|&(other, _)| simplex.is_integer(other) && !simplex.is_fixed(other));
    let whole_parts = rates.into_iter().map(|(other, rate)| (other, -rate.round()));
    let mut form = simplex.expand(&whole_parts.chain([(var, Rational::ONE)]).collect::<Form>());
    make_primitive(&mut form);
    let is_short = (2..=MAX_FORM_LENGTH).contains(&form.len());
    let is_integer = form.iter().all(|&(other, _)| simplex.is_integer(other));
    (is_short && is_integer && !simplex.evaluate(&form).is_integer()).then_some(form)
}

/// No integers have `1 ≤ m·p - m·q + r ≤ 2` and `3 ≤ r ≤ 9`, but ordinary branches would take a step for
/// each `p`.
#[test]
fn a_staircase_is_left_after_a_few_steps() {
    use crate::simplex::{Outcome, Side};
    fn refute(simplex: &mut Simplex, brancher: &mut Brancher, vars: &[Var], depth: u32) {
        assert!(depth < 40);
        if simplex.check(&|_| false) == Outcome::Infeasible {
            return;
        }
        let mut fractional = vars.to_vec();
        fractional.retain(|&var| !simplex.value(var).is_integer());
        let Verdict::Branch { form, floor, .. } = brancher.branch(simplex, &fractional) else {
            panic!("there is no solution");
        };
        let var = if form.len() == 1 { form[0].0 } else { simplex.add_slack(form) };
        let mark = simplex.trail().len();
        for (side, limit) in [(Side::Lower, &floor + Rational::ONE), (Side::Upper, floor)] {
            if simplex.assert_bound(var, side, limit.into(), 0) {
                refute(simplex, brancher, vars, depth + 1);
            }
            simplex.backtrack(mark);
        }
    }
    let mut simplex = Simplex::default();
    let vars @ [p, q, r] = [(); 3].map(|()| simplex.add_variable(true));
    let modulus = Rational::from(1_i64 << 40);
    let gap = simplex.add_slack(vec![(p, modulus.clone()), (q, -modulus), (r, Rational::ONE)]);
    for (var, low, high) in [(gap, 1, 2), (r, 3, 9), (p, 0, 1 << 30), (q, 0, 1 << 30)] {
        for (side, limit) in [(Side::Lower, low), (Side::Upper, high)] {
            assert!(simplex.assert_bound(var, side, Rational::from(limit).into(), 0));
        }
    }
    refute(&mut simplex, &mut Brancher::new(0), &vars, 0);
}
