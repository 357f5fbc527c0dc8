//! Derives bounds from the definition of a slack, read as `Σ coefficient · var - slack = 0`.
//!
//! Definitions never change, unlike tableau rows. So an implied bound needs no stored explanation:
//! the slack and the length of the trail at the time are enough to rebuild it.

use bough_num::{DeltaRational, Rational};

use super::{Premise, Side, Simplex, Var};

/// A bound that follows from a definition and the bounds of its other variables.
pub struct Implied {
    /// The variable bounded.
    pub var: Var,
    /// The end that is bounded.
    pub side: Side,
    /// The limit, not rounded for an integer variable.
    pub value: DeltaRational,
}

static MINUS_ONE: Rational = Rational::MINUS_ONE;

impl Simplex {
    /// Appends the bounds that the definition of `slack` implies for `wanted` variables, where they
    /// are tighter than the present ones.
    pub fn implied_bounds(&self, slack: Var, wanted: impl Fn(Var) -> bool, out: &mut Vec<Implied>) {
        'sides: for extreme in Side::BOTH {
            let mut unbounded = None;
            for (var, coefficient) in self.equation(slack) {
                if self.variables[var.index()].bounds[extreme.times(coefficient) as usize].is_none()
                    && (!wanted(var) || unbounded.replace((var, coefficient)).is_some())
                {
                    continue 'sides;
                }
            }
            if unbounded.is_none() && !self.equation(slack).any(|(var, _)| wanted(var)) {
                return;
            }
            let mut total = DeltaRational::ZERO;
            for (var, coefficient) in self.equation(slack) {
                if let Some(limit) = self.limit(var, extreme.times(coefficient)) {
                    total.add_product(coefficient, limit);
                }
            }
            let mut derive = |var: Var, coefficient: &Rational| {
                let side = extreme.times(coefficient).opposite();
                let limit = self.limit(var, side.opposite());
                let value = limit.unwrap_or(&DeltaRational::ZERO) - &(&total / coefficient);
                if self.limit(var, side).is_none_or(|old| side.exceeds(old, &value)) {
                    out.push(Implied { var, side, value });
                }
            };
            match unbounded {
                Some((var, coefficient)) => derive(var, coefficient),
                None => {
                    self.equation(slack).filter(|t| wanted(t.0)).for_each(|(x, a)| derive(x, a))
                }
            }
        }
    }

    /// Reports the premises of a bound that `slack` implied when the trail had `length` entries.
    /// Returns the weight of that bound's negation in the Farkas combination.
    pub fn explain_implied(
        &self,
        (slack, length): (Var, usize),
        (var, side): (Var, Side),
        mut report: impl FnMut(Premise),
    ) -> Rational {
        let rate =
            self.equation(slack).find(|term| term.0 == var).map_or(&MINUS_ONE, |term| term.1);
        let extreme = side.opposite().times(rate);
        for (other, coefficient) in self.equation(slack).filter(|term| term.0 != var) {
            if let Some(bound) = self.bound_at(other, extreme.times(coefficient), length) {
                report(Premise { tag: bound.tag, weight: coefficient.abs() });
            }
        }
        rate.abs()
    }

    #[inline]
    fn equation(&self, slack: Var) -> impl Iterator<Item = (Var, &Rational)> {
        let terms = self.definition(slack).iter().map(|(var, coefficient)| (*var, coefficient));
        std::iter::once((slack, &MINUS_ONE)).chain(terms)
    }
}
