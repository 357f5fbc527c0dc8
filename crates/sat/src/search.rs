//! The search loop.

use crate::solver::Reason;
use crate::{Hook, Lit, Solver, Verdict};

/// How a search ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The assignment is a model that the hook accepts.
    Sat,
    /// There is none under the assumptions; see [`Solver::failed_assumptions`].
    Unsat,
    /// The hook ended the search.
    Stopped,
}

impl Solver {
    /// Searches for a model in which the assumptions are true. The assignment stays until the next
    /// search, push, pop or [`Solver::return_to_base`].
    pub fn solve(&mut self, hook: &mut impl Hook, assumptions: &[Lit]) -> Outcome {
        self.return_to_base(hook);
        self.resume(hook, assumptions)
    }

    /// Searches on from the current assignment, which a search under the same assumptions has left.
    pub fn resume(&mut self, hook: &mut impl Hook, assumptions: &[Lit]) -> Outcome {
        self.failed.clear();
        loop {
            self.propagate(hook);
            if self.inconsistent {
                return Outcome::Unsat;
            }
            if let Some(conflict) = self.conflict.take() {
                self.learn(hook, conflict);
                if !self.inconsistent && !hook.keep_going(std::mem::take(&mut self.ticks)) {
                    return Outcome::Stopped;
                }
                continue;
            }
            if !hook.keep_going(std::mem::take(&mut self.ticks)) {
                return Outcome::Stopped;
            }
            self.reduce_if_due();
            if self.restarts.is_due() {
                self.restart(hook, assumptions.len() as u32);
            } else if let Some(&assumption) = assumptions.get(self.level() as usize) {
                // Each assumption has a level of its own, which is empty if it was implied.
                if self.is_false(assumption) {
                    self.blame_assumptions(hook, assumption);
                    return Outcome::Unsat;
                }
                self.open_level();
                if self.value(assumption).is_none() {
                    self.assign(assumption, self.level(), Reason::Decision);
                }
            } else if !self.decide(hook) {
                match hook.final_check(self) {
                    Verdict::Accept => return Outcome::Sat,
                    Verdict::Stop => return Outcome::Stopped,
                    Verdict::Continue => {}
                }
            }
        }
    }

    /// After [`Outcome::Unsat`], assumptions that are enough to refute the clauses.
    pub fn failed_assumptions(&self) -> &[Lit] {
        &self.failed
    }

    /// Runs unit propagation and the hook in turns, until a conflict or until neither has more.
    pub(crate) fn propagate(&mut self, hook: &mut impl Hook) {
        while !self.in_conflict() {
            self.propagate_units();
            if self.conflict.is_none() {
                hook.propagate(self);
                if !self.has_pending() {
                    return;
                }
            }
        }
    }
}
