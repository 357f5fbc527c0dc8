//! Makes a variable integral by moving one nonbasic variable.
//!
//! A move is taken only if it breaks no bound and spoils no integer value, so each one is progress.

use bough_num::{DeltaRational, Rational};

use super::is_fractional;
use crate::simplex::{Simplex, Var};

/// Patching gives up after this many moves that did not fit.
const FAILURES_ALLOWED: u32 = 16;

/// Patches what it can, and removes those variables from `fractional`.
pub(super) fn patch(simplex: &mut Simplex, fractional: &mut Vec<Var>, stop: &dyn Fn() -> bool) {
    let mut failures = 0;
    'targets: for &target in fractional.iter() {
        if !is_fractional(simplex, target) || stop() {
            continue;
        }
        let rates: Vec<(Var, Rational)> = match simplex.row(target) {
            Some(row) => row.terms().map(|(var, a)| (var, a / row.scale())).collect(),
            None => vec![(target, Rational::ONE)],
        };
        let value = simplex.value(target);
        for (mover, rate) in rates {
            if simplex.is_fixed(mover) {
                continue;
            }
            let steps = if simplex.is_integer(mover) && !is_fractional(simplex, mover) {
                let Some(steps) = integer_steps(&value, &rate) else { continue };
                steps
            } else {
                [value.floor(), value.ceil()]
                    .map(|goal| &(&DeltaRational::from(goal) - &value) / &rate)
            };
            if try_steps(simplex, mover, &steps) {
                break;
            }
            failures += 1;
            if failures == FAILURES_ALLOWED {
                break 'targets;
            }
        }
    }
    fractional.retain(|&var| is_fractional(simplex, var));
}

fn try_steps(simplex: &mut Simplex, mover: Var, steps: &[DeltaRational]) -> bool {
    let freedom = simplex.freedom(mover);
    let fitting = steps.iter().find(|step| {
        freedom.allows(step)
            && freedom.direction.iter().all(|(var, rate)| {
                !simplex.is_integer(*var)
                    || is_fractional(simplex, *var)
                    || (*step * rate).is_integer()
            })
    });
    fitting.inspect(|step| simplex.step(mover, step)).is_some()
}

/// The least positive and negative integers `step` that make `value + rate · step` an integer.
fn integer_steps(value: &DeltaRational, rate: &Rational) -> Option<[DeltaRational; 2]> {
    let modulus = rate.denominator();
    let wanted = -(&value.real * &modulus);
    if !value.delta.is_zero() || !wanted.is_integer() {
        return None;
    }
    let step = (wanted * inverse(&rate.numerator(), &modulus)).rem_euclid(&modulus);
    Some([(&step - modulus).into(), step.into()])
}

/// The inverse of `value` modulo a `modulus` that is coprime to it.
fn inverse(value: &Rational, modulus: &Rational) -> Rational {
    let mut older = (modulus.clone(), Rational::ZERO);
    let mut newer = (value.rem_euclid(modulus), Rational::ONE);
    while !newer.0.is_zero() {
        let quotient = older.0.div_euclid(&newer.0);
        let next = (&older.0 - &quotient * &newer.0, &older.1 - quotient * &newer.1);
        older = std::mem::replace(&mut newer, next);
    }
    older.1
}
