//! A private simplex over the parameters of a lattice.
//!
//! Parameter `i` is its variable `i`. Each bounded quantity, divided by the gcd of its
//! coefficients, is a constraint whose bounds are tagged with the quantity's index. Every variable
//! is declared real, because the cube test uses fractional bounds.

use bough_num::{DeltaRational, Rational};
use rustc_hash::FxHashMap;

use super::Fuel;
use super::lattice::Lattice;
use crate::simplex::{Form, Outcome, Side, Simplex, Var, make_primitive};

struct Constraint {
    quantity: u32,
    var: Var,
    limits: [Option<DeltaRational>; 2],
    /// Whether it takes only integer values.
    integer: bool,
}

pub(super) struct Relaxation {
    pub(super) simplex: Simplex,
    constraints: Vec<Constraint>,
    integer: Vec<bool>,
}

impl Relaxation {
    /// The variables and constraints, with no bound asserted yet.
    pub(super) fn new(lattice: &Lattice, fuel: &mut Fuel) -> Self {
        let mut simplex = Simplex::default();
        for _ in &lattice.integer {
            simplex.add_variable(false);
        }
        let mut slacks: FxHashMap<Form, Var> = FxHashMap::default();
        let mut constraints = Vec::new();
        for (index, quantity) in (0..).zip(&lattice.quantities) {
            if !quantity.is_bounded() || quantity.form.is_empty() {
                continue;
            }
            fuel.spent += 16 + 4 * quantity.form.len() as u64;
            let mut form = quantity.form.clone();
            let divisor = make_primitive(&mut form);
            let mut limits = lattice.tight_limits(quantity).map(|limit| Some(&limit? / &divisor));
            if divisor.is_negative() {
                limits.reverse();
            }
            let integer = form.iter().all(|(var, _)| lattice.integer[var.index()]);
            let var = match form[..] {
                [(var, _)] => var,
                _ => *slacks.entry(form).or_insert_with_key(|form| simplex.add_slack(form.clone())),
            };
            constraints.push(Constraint { quantity: index, var, limits, integer });
        }
        Self { simplex, constraints, integer: lattice.integer.clone() }
    }

    pub(super) fn check(&mut self, fuel: &mut Fuel) -> Outcome {
        let start = self.simplex.ticks();
        let stop = |ticks: u64| fuel.spent + (ticks - start) > fuel.budget || (fuel.stop)();
        let outcome = self.simplex.check(&stop);
        fuel.spent += 16 + self.simplex.ticks() - start;
        outcome
    }

    /// Asserts every constraint with its limits passed through `adjust`, and checks.
    fn check_adjusted(
        &mut self,
        fuel: &mut Fuel,
        adjust: impl Fn(&Simplex, &Constraint, Side) -> Option<DeltaRational>,
    ) -> Outcome {
        fuel.spent += 8 * self.constraints.len() as u64;
        for constraint in &self.constraints {
            for side in Side::BOTH {
                if let Some(limit) = adjust(&self.simplex, constraint, side)
                    && !self.simplex.assert_bound(constraint.var, side, limit, constraint.quantity)
                {
                    return Outcome::Infeasible;
                }
            }
        }
        self.check(fuel)
    }

    /// Asserts the constraints as they are, and checks.
    pub(super) fn check_constraints(&mut self, fuel: &mut Fuel) -> Outcome {
        self.check_adjusted(fuel, |_, constraint, side| constraint.limits[side as usize].clone())
    }

    /// The current values of the parameters.
    pub(super) fn point(&self) -> Vec<DeltaRational> {
        self.simplex.vars().take(self.integer.len()).map(|var| self.simplex.value(var)).collect()
    }

    /// Marks the quantities that cannot run off to infinity. No bound may be asserted.
    ///
    /// It looks for a direction that moves strictly away from every unmarked constraint's bound and
    /// leaves the marked ones unchanged. A conflict is a sum of constraints that is zero, so each
    /// of its members is bounded by the others.
    pub(super) fn mark_confined(&mut self, confined: &mut [bool], fuel: &mut Fuel) {
        while self.constraints.iter().any(|constraint| !confined[constraint.quantity as usize]) {
            let outcome = self.check_adjusted(fuel, |_, constraint, side| {
                if confined[constraint.quantity as usize] {
                    return Some(DeltaRational::ZERO);
                }
                let away = if side == Side::Lower { Rational::ONE } else { Rational::MINUS_ONE };
                constraint.limits[side as usize].as_ref().map(|_| away.into())
            });
            self.simplex.backtrack(0);
            if outcome != Outcome::Infeasible || fuel.is_out() {
                return;
            }
            for premise in self.simplex.conflict() {
                confined[premise.tag as usize] = true;
            }
        }
    }

    /// The cube test of Bromberger and Weidenbach: the centre of a unit cube inside the region
    /// rounds to an integer point. Parameters that are `pinned` keep their current integer values.
    pub(super) fn round_cube(
        &mut self,
        pinned: impl Fn(Var) -> bool,
        fuel: &mut Fuel,
    ) -> Option<Vec<DeltaRational>> {
        let mark = self.simplex.trail().len();
        let mut rounded = self.integer.clone();
        for var in self.simplex.vars().take(rounded.len()) {
            if rounded[var.index()] && pinned(var) {
                rounded[var.index()] = false;
                let value = self.simplex.value(var);
                for side in Side::BOTH {
                    self.simplex.assert_bound(var, side, value.clone(), 0);
                }
            }
        }
        let half = Rational::from(2).recip();
        let outcome = self.check_adjusted(fuel, |simplex, constraint, side| {
            let limit = constraint.limits[side as usize].as_ref()?;
            let itself = [(constraint.var, Rational::ONE)];
            let form = Some(simplex.definition(constraint.var)).filter(|form| !form.is_empty());
            let terms = form.unwrap_or(&itself).iter().filter(|(var, _)| rounded[var.index()]);
            let mut margin =
                DeltaRational::from(terms.map(|t| t.1.abs()).sum::<Rational>() * &half);
            if constraint.integer {
                // An integer that is less than 1 beyond its bound is within it.
                margin += &DeltaRational { real: Rational::MINUS_ONE, delta: Rational::ONE };
            }
            Some(if side == Side::Lower { limit + &margin } else { limit - &margin })
        });
        self.simplex.backtrack(mark);
        let round = |(value, &round): (DeltaRational, &bool)| {
            if round { (&value + &half.clone().into()).floor().into() } else { value }
        };
        let centre = (outcome == Outcome::Feasible).then(|| self.point())?;
        Some(centre.into_iter().zip(&rounded).map(round).collect())
    }
}
