//! Sweeps the invariants of the simplex after backtracks and pops, in a build with debug assertions.
//!
//! Each message states the invariant that is broken.

use bough_num::{DeltaRational, Rational};

use super::{Form, Row, Side, Simplex};

/// How many of the schedule's items one step of exact arithmetic counts for.
const ARITHMETIC_COST: usize = 8;

impl Simplex {
    #[inline]
    pub(super) fn sweep_if_due(&mut self) {
        if self.sweeps.is_due() {
            let steps = self.check_invariants();
            self.sweeps.charge(ARITHMETIC_COST * steps);
        }
    }

    /// Returns about how many steps of arithmetic it took.
    fn check_invariants(&self) -> usize {
        assert!(
            self.suspects.is_empty()
                && self.moved.is_empty()
                && self.saved.is_empty()
                && self.woken.is_empty()
                && self.variables.iter().all(|v| !(v.in_suspects || v.in_moved || v.in_saved)),
            "no move is under way"
        );
        let mut steps = self.variables.len() + self.trail.len();
        steps += self.tableau.check_invariants(self.variables.len());
        steps += self.check_definitions();
        self.check_bounds();
        let (mut rows, mut awake_slacks) = (0, 0);
        for var in self.vars() {
            if let Some(row) = self.row(var) {
                steps += self.check_row(row);
                rows += 1;
            }
            if self.variables[var.index()].dormant {
                assert!(
                    self.is_slack(var)
                        && self.row(var).is_none()
                        && self.tableau.columns[var.index()].is_empty(),
                    "a dormant variable is a slack outside the tableau"
                );
            } else if self.is_slack(var) {
                awake_slacks += 1;
            }
        }
        // The rows are independent and follow from the definitions, so with this they say all that those do.
        assert_eq!(rows, awake_slacks, "there is a row for each slack that is not dormant");
        steps
    }

    fn check_definitions(&self) -> usize {
        let count = self.variables.len();
        assert!(
            self.definitions.len() == count && self.users.len() == count,
            "each table has a place for each variable"
        );
        let mut uses = vec![0; count];
        for var in self.vars() {
            let definition = self.definition(var);
            assert_eq!(self.is_slack(var), !definition.is_empty(), "just the slacks are defined");
            for &(original, _) in definition {
                assert!(
                    original < var && !self.is_slack(original),
                    "a definition is over originals"
                );
                let listed = self.users(original).get(uses[original.index()]);
                assert_eq!(listed, Some(&var), "an original lists its users in order");
                uses[original.index()] += 1;
            }
            assert!(
                !self.is_slack(var) || self.value(var) == self.evaluate(definition),
                "the values satisfy every definition"
            );
        }
        let total = uses.iter().sum();
        assert!(
            self.users.iter().map(Vec::len).eq(uses),
            "an original lists nothing but its users"
        );
        total
    }

    fn check_bounds(&self) {
        assert!(self.checked <= self.trail.len(), "the checked bounds are on the trail");
        // For each variable and side, the position of the latest bound so far.
        let mut latest = vec![[None; 2]; self.variables.len()];
        for (at, bound) in self.trail.iter().enumerate() {
            let sides = latest.get_mut(bound.var.index());
            let sides = sides.expect("no bound is on a variable of a popped scope");
            let before = sides[bound.side as usize].replace(at);
            assert_eq!(
                bound.replaced.map(|id| id.index()),
                before,
                "a bound links to the one before"
            );
            assert!(
                self.limit_before(bound).is_none_or(|old| bound.side.exceeds(old, &bound.value)),
                "a bound is tighter than the one that it replaces"
            );
        }
        for var in self.vars() {
            let held = self.variables[var.index()].bounds.map(|id| id.map(|id| id.index()));
            assert_eq!(held, latest[var.index()], "a variable has its latest bounds");
            if let [Some(lower), Some(upper)] = Side::BOTH.map(|side| self.limit(var, side)) {
                assert!(lower <= upper, "a lower bound does not exceed the upper one");
            }
            for side in Side::BOTH {
                let bound = self.bound_at(var, side, self.checked);
                assert!(
                    bound.is_none_or(|bound| !side.exceeds(&self.value(var), &bound.value)),
                    "the values satisfy the checked bounds"
                );
            }
        }
    }

    fn check_row(&self, row: &Row) -> usize {
        assert!(row.scale.is_positive(), "a row's scale is positive");
        let mut equation: Form = row.terms().map(|(var, a)| (var, a.clone())).collect();
        equation.push((row.basic, -row.scale.clone()));
        let (mut common, mut sum, mut steps) = (Rational::ZERO, DeltaRational::ZERO, 0);
        for (var, coefficient) in &equation {
            assert!(
                coefficient.is_integer() && !coefficient.is_zero(),
                "a row's numbers are integers other than 0"
            );
            common = common.gcd(coefficient);
            sum.add_product(coefficient, &self.variables[var.index()].value);
            steps += (1 + self.definition(*var).len()) * (1 + coefficient.bit_length() / 32);
        }
        assert!(common.is_one(), "a row's numbers have no common factor");
        assert!(sum.is_zero(), "the values satisfy every row");
        assert!(self.expand(&equation).is_empty(), "a row follows from the definitions");
        steps
    }
}

#[cfg(all(test, debug_assertions))]
mod planted_faults {
    use super::super::{Outcome, Var};
    use super::*;

    /// The variables `x`, `y` and `x + y`, after a check of `x + y ≥ 1` has given that a row.
    fn checked() -> (Simplex, [Var; 3]) {
        let mut simplex = Simplex::default();
        let [x, y] = [(); 2].map(|()| simplex.add_variable(false));
        let sum = simplex.add_slack(vec![(x, Rational::ONE), (y, Rational::ONE)]);
        assert!(simplex.assert_bound(sum, Side::Lower, Rational::ONE.into(), 0));
        assert_eq!(simplex.check(&|_| false), Outcome::Feasible);
        simplex.check_invariants();
        (simplex, [x, y, sum])
    }

    #[test]
    #[should_panic(expected = "the values satisfy every definition")]
    fn a_value_that_moved_alone() {
        let (mut simplex, [x, ..]) = checked();
        simplex.variables[x.index()].value += &Rational::ONE.into();
        simplex.backtrack(0);
    }

    #[test]
    #[should_panic(expected = "a row follows from the definitions")]
    fn a_wrong_coefficient_that_the_values_hide() {
        let (mut simplex, _) = checked();
        let entries = &mut simplex.tableau.rows[0].entries;
        let at_zero = entries.iter_mut().find(|e| simplex.variables[e.var.index()].value.is_zero());
        at_zero.unwrap().coefficient += &Rational::ONE;
        simplex.backtrack(0);
    }

    #[test]
    #[should_panic(expected = "the values satisfy the checked bounds")]
    fn a_bound_that_was_never_checked() {
        let (mut simplex, [x, ..]) = checked();
        assert!(simplex.assert_bound(x, Side::Upper, (-Rational::ONE).into(), 1));
        simplex.checked = 2;
        simplex.backtrack(2);
    }

    #[test]
    #[should_panic(expected = "an original lists nothing but its users")]
    fn a_user_that_outlives_its_scope() {
        let (mut simplex, [x, _, sum]) = checked();
        simplex.backtrack(0);
        simplex.users[x.index()].push(sum);
        simplex.truncate_variables(2);
    }
}
