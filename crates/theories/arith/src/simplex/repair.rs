//! Finds values within all bounds, or a Farkas conflict, in the manner of Dutertre and de Moura.
//!
//! Each step takes the violated variable with the shortest row, and moves a nonbasic variable of that
//! row, chosen to disturb few others, to make up the gap. A check passes through three phases.
//!
//! 1. Greedy: the move stops only at the mover's own bounds. The two variables trade places only if
//!    the mover has moved before in this check, since most repairs last without a pivot.
//! 2. Careful: the move also stops where another row would break, and pivots there. This is the
//!    primal simplex, which does not wander on a large linear program.
//! 3. Bland's rule: the least variables are chosen and always pivot, which guarantees termination.
//!
//! Rows are dropped only in the first phase.

use std::cmp::Reverse;

use bough_num::{DeltaRational, Rational};

use super::tableau::Cell;
use super::{Premise, Side, Simplex, Var};

/// How a check ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The values satisfy every bound.
    Feasible,
    /// No values do; see [`Simplex::conflict`].
    Infeasible,
    /// The caller asked to stop.
    Stopped,
}

const GREEDY_STEPS: usize = 300;
/// Steps allowed before Bland's rule, on top of a few for each variable.
const HEURISTIC_STEPS: usize = 1000;

impl Simplex {
    /// Brings the values within the bounds. `stop` is polled with the tick count at each step.
    pub fn check(&mut self, stop: &dyn Fn(u64) -> bool) -> Outcome {
        if self.is_checked() {
            return Outcome::Feasible;
        }
        self.take_in_new_bounds();
        let outcome = self.repair(stop);
        if outcome == Outcome::Feasible {
            self.checked = self.trail.len();
            self.keep_values();
        } else {
            self.restore_values();
        }
        outcome
    }

    /// Whether the values are known to satisfy every bound.
    #[inline]
    pub fn is_checked(&self) -> bool {
        self.checked == self.trail.len()
    }

    fn take_in_new_bounds(&mut self) {
        for index in self.checked..self.trail.len() {
            let bound = &self.trail[index];
            let var = bound.var;
            let value = self.value(var);
            if !bound.side.exceeds(&value, &bound.value) {
                continue;
            }
            if self.is_nonbasic(var) {
                let step = &bound.value - &value;
                self.shift(var, &step);
            } else {
                self.suspect(var);
            }
        }
    }

    fn repair(&mut self, stop: &dyn Fn(u64) -> bool) -> Outcome {
        let mut steps = 0;
        while let Some((var, side)) = self.next_violation() {
            if stop(self.ticks()) {
                return Outcome::Stopped;
            }
            steps += 1;
            if steps == HEURISTIC_STEPS + 8 * self.variables.len() {
                self.bland = true;
                self.suspects = self.suspects.drain().map(|key| Reverse((0, key.0.1))).collect();
            }
            let row = self.tableau.row_index(var).unwrap_or_else(|| self.wake(var));
            let Some((entering, cell)) = self.choose_entering(row, side) else {
                self.explain_row(row, side);
                return Outcome::Infeasible;
            };
            let mut step = self.step_to_bound(cell, side);
            let mut pivot = Some(cell);
            if !self.bland {
                if let Some(shorter) = self.clip_to_own_bounds(entering, &step) {
                    (step, pivot) = (shorter, None);
                }
                if steps > GREEDY_STEPS {
                    pivot = self.clip_to_rows(entering, row, &mut step).or(pivot);
                } else if !self.variables[entering.index()].in_saved {
                    pivot = None;
                } else {
                    self.drop_idle_rows(entering, row);
                }
            }
            self.shift(entering, &step);
            if let Some(cell) = pivot {
                self.tableau.pivot(cell);
                self.pivots += 1;
                self.suspect_if_violated(entering);
            }
        }
        Outcome::Feasible
    }

    /// Shortens `step` so that it takes no basic variable out of its bounds, and returns the entry of
    /// `entering` in the row that stops it. The row being repaired does not count.
    fn clip_to_rows(&self, entering: Var, repaired: u32, step: &mut DeltaRational) -> Option<Cell> {
        let towards = if *step > DeltaRational::ZERO { Side::Upper } else { Side::Lower };
        let (mut blocker, mut length) = (None, 0);
        for &cell in
            self.tableau.columns[entering.index()].iter().filter(|cell| cell.row != repaired)
        {
            let row = &self.tableau.rows[cell.row as usize];
            let side = towards.times(&row.entries[cell.position as usize].coefficient);
            let value = &self.variables[row.basic.index()].value;
            if self.limit(row.basic, side).is_some_and(|limit| !side.exceeds(value, limit)) {
                let reach = self.step_to_bound(cell, side);
                if towards.exceeds(step, &reach) || *step == reach && row.entries.len() < length {
                    (*step, blocker, length) = (reach, Some(cell), row.entries.len());
                }
            }
        }
        blocker
    }

    /// The part of `step` that the bounds of `var` allow, if that is not all of it.
    fn clip_to_own_bounds(&self, var: Var, step: &DeltaRational) -> Option<DeltaRational> {
        let value = &self.variables[var.index()].value;
        Some(self.limit(var, self.violation(var, &(value + step))?)? - value)
    }

    fn next_violation(&mut self) -> Option<(Var, Side)> {
        loop {
            if self.suspects.is_empty() {
                self.suspect_users_of_moved();
            }
            let Reverse((rank, var)) = self.suspects.pop()?;
            if self.rank(var) > rank {
                self.suspects.push(Reverse((self.rank(var), var)));
                continue;
            }
            self.variables[var.index()].in_suspects = false;
            if self.variables[var.index()].dormant {
                self.variables[var.index()].value = self.value(var);
            }
            if let Some(side) = self.violation(var, &self.variables[var.index()].value) {
                return Some((var, side));
            }
        }
    }

    /// Variables of lower rank are repaired first: short rows cause little fill-in.
    #[inline]
    pub(super) fn rank(&self, var: Var) -> u32 {
        if self.bland {
            return 0;
        }
        self.row(var).map_or(self.definition(var).len(), |row| row.entries.len()) as u32
    }

    /// Gives a row to a dormant slack whose stored value is current.
    fn wake(&mut self, slack: Var) -> u32 {
        self.variables[slack.index()].dormant = false;
        self.woken.push(slack);
        self.tableau.add_row(slack, &self.definitions[slack.index()])
    }

    /// Puts to sleep the slacks that are cheaper to rebuild than to carry through this pivot.
    fn drop_idle_rows(&mut self, entering: Var, pivot_row: u32) {
        for position in (0..self.tableau.columns[entering.index()].len()).rev() {
            let cell = self.tableau.columns[entering.index()][position];
            let row = &self.tableau.rows[cell.row as usize];
            let basic = row.basic;
            if cell.row != pivot_row
                && self.is_slack(basic)
                && row.rewrites as usize + 2 >= self.definition(basic).len()
            {
                self.tableau.remove_row_of(basic);
                self.variables[basic.index()].dormant = true;
            }
        }
    }

    /// An entry of `row` whose variable can move so as to undo a violation on `side`.
    fn choose_entering(&self, row: u32, side: Side) -> Option<(Var, Cell)> {
        let mut best = None;
        for (position, entry) in (0..).zip(&self.tableau.rows[row as usize].entries) {
            let var = entry.var;
            let uses = self.tableau.columns[var.index()].len();
            let disturbed = 2 * uses + usize::from(!self.is_free(var));
            // Between equally disturbing variables, a larger coefficient means a shorter step.
            let cost = (!self.bland).then(|| (disturbed, Reverse(entry.coefficient.bit_length())));
            let towards = side.opposite().times(&entry.coefficient);
            if best.is_none_or(|(key, _)| (cost, var) < key)
                && self.limit(var, towards) != Some(&self.variables[var.index()].value)
            {
                best = Some(((cost, var), position));
            }
        }
        best.map(|((_, var), position)| (var, Cell { row, position }))
    }

    /// How far the variable at `cell` must move to put the row's basic variable on its bound.
    fn step_to_bound(&self, cell: Cell, side: Side) -> DeltaRational {
        let row = &self.tableau.rows[cell.row as usize];
        let value = &self.variables[row.basic.index()].value;
        let gap = self.limit(row.basic, side).unwrap_or(value) - value;
        &gap * &(&row.scale / &row.entries[cell.position as usize].coefficient)
    }

    /// Records the conflict of a row whose nonbasic variables are all at the bounds that block it.
    /// The margin by which it fails is spent on older, weaker bounds, which give better clauses.
    fn explain_row(&mut self, row: u32, side: Side) {
        let mut conflict = std::mem::take(&mut self.conflict);
        conflict.clear();
        let row = &self.tableau.rows[row as usize];
        let distance = |a: &DeltaRational, b: &DeltaRational, weight: &Rational| {
            &(if a > b { a - b } else { b - a }) * weight
        };
        let value = &self.variables[row.basic.index()].value;
        let mut margin = distance(value, self.limit(row.basic, side).unwrap_or(value), &row.scale);
        let blockers = row.terms().map(|(var, a)| (var, side.opposite().times(a), a.abs()));
        for (var, side, weight) in blockers.chain([(row.basic, side, row.scale.clone())]) {
            let Some(mut bound) = self.bound(var, side) else { continue };
            while let Some(older) = bound.replaced.map(|id| &self.trail[id.index()]) {
                let cost = distance(&older.value, &bound.value, &weight);
                if cost >= margin {
                    break;
                }
                margin = &margin - &cost;
                bound = older;
            }
            conflict.push(Premise { tag: bound.tag, weight });
        }
        self.conflict = conflict;
    }
}
