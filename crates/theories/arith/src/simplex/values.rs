//! Reads and moves the values.
//!
//! Every move keeps the definitions true. It saves the old values and notes which variables may
//! have left their bounds, so that a check can go on from there or take the move back.

use std::cmp::Reverse;

use bough_num::{DeltaRational, Rational};

use super::{Form, Side, Simplex, Var, collect_like_terms};

/// What updating one row costs when the step does not fit in a word.
const BIG_STEP_TICKS: u64 = 24;

/// The steps that a nonbasic variable can take with every variable staying within its bounds.
pub struct FreedomInterval {
    /// The least and the greatest step; `None` where there is no limit.
    pub limits: [Option<DeltaRational>; 2],
    /// Steps that are multiples of this move each integer variable by an integer. It is 0 if no
    /// integer variable moves.
    pub period: Rational,
    /// How far each original moves for a step of 1.
    pub direction: Form,
}

impl FreedomInterval {
    /// Whether `step` is within the limits.
    pub fn allows(&self, step: &DeltaRational) -> bool {
        let mut limits = Side::BOTH.into_iter().zip(&self.limits);
        limits.all(|(side, limit)| limit.as_ref().is_none_or(|limit| !side.exceeds(step, limit)))
    }
}

impl Simplex {
    /// The current value of `var`.
    #[inline]
    pub fn value(&self, var: Var) -> DeltaRational {
        let variable = &self.variables[var.index()];
        if variable.dormant { self.evaluate(self.definition(var)) } else { variable.value.clone() }
    }

    /// The current value of a form over originals.
    #[inline]
    pub fn evaluate(&self, form: &[(Var, Rational)]) -> DeltaRational {
        let mut sum = DeltaRational::ZERO;
        for (var, coefficient) in form {
            sum.add_product(coefficient, &self.variables[var.index()].value);
        }
        sum
    }

    /// Whether the value of `var` can be chosen directly.
    #[inline]
    pub fn is_nonbasic(&self, var: Var) -> bool {
        !self.variables[var.index()].dormant && self.tableau.row_index(var).is_none()
    }

    /// How far the nonbasic `var` can move on its own.
    pub fn freedom(&mut self, var: Var) -> FreedomInterval {
        let mut direction = Form::new();
        if !self.is_slack(var) {
            direction.push((var, Rational::ONE));
        }
        for cell in &self.tableau.columns[var.index()] {
            let row = &self.tableau.rows[cell.row as usize];
            if !self.is_slack(row.basic) {
                let coefficient = &row.entries[cell.position as usize].coefficient;
                direction.push((row.basic, coefficient / &row.scale));
            }
        }
        let mut rates = direction.clone();
        let mut integer_rate = Rational::ZERO;
        for (original, rate) in &direction {
            if self.is_integer(*original) {
                integer_rate = integer_rate.gcd(rate);
            }
            for &user in self.users(*original).iter().filter(|user| !self.is_free(**user)) {
                let definition = self.definition(user);
                if let Ok(at) = definition.binary_search_by_key(original, |(var, _)| *var) {
                    rates.push((user, rate * &definition[at].1));
                }
            }
        }
        self.tableau.ticks += 4 * rates.len() as u64;
        collect_like_terms(&mut rates);
        let mut limits = [None, None];
        for (moved, rate) in &rates {
            for side in Side::BOTH {
                let Some(limit) = self.limit(*moved, side.times(rate)) else { continue };
                let step = &(limit - &self.value(*moved)) / rate;
                let least: &mut Option<DeltaRational> = &mut limits[side as usize];
                if least.as_ref().is_none_or(|old| side.exceeds(old, &step)) {
                    *least = Some(step);
                }
            }
        }
        let period = if integer_rate.is_zero() { integer_rate } else { integer_rate.recip() };
        FreedomInterval { limits, period, direction }
    }

    /// Moves the nonbasic `var` by a step that its [`freedom`](Self::freedom) allows.
    pub fn step(&mut self, var: Var, step: &DeltaRational) {
        self.shift(var, step);
        self.keep_values();
    }

    /// Gives these originals these values if that breaks no bound, and says whether it did.
    pub fn adopt(&mut self, values: &[(Var, DeltaRational)]) -> bool {
        let mut affected: Vec<Var> = Vec::new();
        for (var, value) in values {
            self.save(*var);
            self.variables[var.index()].value = value.clone();
            affected.push(*var);
            affected.extend(self.users(*var));
        }
        affected.sort_unstable();
        affected.dedup();
        for &var in &affected {
            if self.is_slack(var) && !self.variables[var.index()].dormant {
                self.save(var);
                self.variables[var.index()].value = self.evaluate(self.definition(var));
            }
        }
        let feasible = affected.iter().all(|&var| self.violation(var, &self.value(var)).is_none());
        if feasible {
            self.keep_values()
        } else {
            self.restore_values()
        }
        feasible
    }

    /// Whether the infinitesimal occurs in a bound or a value.
    pub fn has_infinitesimals(&self) -> bool {
        let values = self.variables.iter().filter(|v| !v.slack).map(|variable| &variable.value);
        values
            .chain(self.trail.iter().map(|bound| &bound.value))
            .any(|value| !value.delta.is_zero())
    }

    /// A positive number that, like every smaller one, can stand for the infinitesimal without
    /// breaking a bound.
    pub fn safe_delta(&self) -> Rational {
        let mut delta = Rational::ONE;
        for bound in &self.trail {
            let gap = &self.value(bound.var) - &bound.value;
            if !gap.real.is_zero() && !gap.delta.is_zero() {
                let crossing = -(&gap.real / &gap.delta);
                if crossing.is_positive() && crossing < delta {
                    delta = crossing;
                }
            }
        }
        delta.recip().ceil().recip()
    }

    /// Adds `step` to the nonbasic `var`, and follows through in the rows.
    pub(super) fn shift(&mut self, var: Var, step: &DeltaRational) {
        self.save(var);
        self.variables[var.index()].value += step;
        let count = self.tableau.columns[var.index()].len();
        let cost = if step.real.is_small() { 1 } else { BIG_STEP_TICKS };
        self.tableau.ticks += cost * (1 + count as u64);
        for position in 0..count {
            let cell = self.tableau.columns[var.index()][position];
            let basic = self.tableau.rows[cell.row as usize].basic;
            self.save(basic);
            let row = &self.tableau.rows[cell.row as usize];
            let coefficient = &row.entries[cell.position as usize].coefficient;
            let value = &mut self.variables[basic.index()].value;
            if row.scale.is_one() {
                value.add_product(coefficient, step);
            } else {
                value.add_product(&(coefficient / &row.scale), step);
            }
            self.suspect_if_violated(basic);
        }
    }

    #[inline]
    fn save(&mut self, var: Var) {
        let variable = &mut self.variables[var.index()];
        if !std::mem::replace(&mut variable.in_saved, true) {
            self.saved.push((var, variable.value.clone()));
        }
        if !variable.slack && !std::mem::replace(&mut variable.in_moved, true) {
            self.moved.push(var);
        }
    }

    #[inline]
    pub(super) fn suspect(&mut self, var: Var) {
        if !std::mem::replace(&mut self.variables[var.index()].in_suspects, true) {
            self.suspects.push(Reverse((self.rank(var), var)));
        }
    }

    #[inline]
    pub(super) fn suspect_if_violated(&mut self, var: Var) {
        if self.violation(var, &self.variables[var.index()].value).is_some() {
            self.suspect(var);
        }
    }

    /// Evaluates, once each, the bounded dormant slacks over originals that have moved.
    pub(super) fn suspect_users_of_moved(&mut self) {
        let mut slacks = std::mem::take(&mut self.scratch);
        for original in self.moved.drain(..) {
            self.variables[original.index()].in_moved = false;
            self.tableau.ticks += self.users[original.index()].len() as u64;
            for &slack in &self.users[original.index()] {
                let variable = &mut self.variables[slack.index()];
                if variable.dormant && !variable.in_moved && variable.bounds != [None, None] {
                    variable.in_moved = true;
                    slacks.push(slack);
                }
            }
        }
        for slack in slacks.drain(..) {
            self.variables[slack.index()].in_moved = false;
            if self.violation(slack, &self.evaluate(self.definition(slack))).is_some() {
                self.suspect(slack);
            }
        }
        self.scratch = slacks;
    }

    pub(super) fn keep_values(&mut self) {
        for (var, _) in self.saved.drain(..) {
            self.variables[var.index()].in_saved = false;
        }
        for var in self.moved.drain(..) {
            self.variables[var.index()].in_moved = false;
        }
        for Reverse((_, var)) in self.suspects.drain() {
            self.variables[var.index()].in_suspects = false;
        }
        self.woken.clear();
        self.bland = false;
    }

    pub(super) fn restore_values(&mut self) {
        for (var, old) in &mut self.saved {
            std::mem::swap(&mut self.variables[var.index()].value, old);
        }
        // A slack that woke during the check had no valid value to save.
        while let Some(slack) = self.woken.pop() {
            self.variables[slack.index()].value = self.evaluate(self.definition(slack));
        }
        self.keep_values();
    }
}
