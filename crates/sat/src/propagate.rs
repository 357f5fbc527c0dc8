//! Unit propagation with two watched literals.
//!
//! A clause is watched by its first two literals. A watch carries another literal of the clause, the
//! blocker: while that is true the clause is not looked at. A binary clause never is.

use crate::clause::ClauseRef;
use crate::solver::{Assignment, Conflict, Reason};
use crate::{Lit, Solver};

#[derive(Clone, Copy)]
pub(crate) struct Watch {
    pub(crate) blocker: Lit,
    /// The clause, shifted left by one; the low bit says that it is binary.
    target: u32,
}

impl Watch {
    pub(crate) fn new(blocker: Lit, clause: ClauseRef, binary: bool) -> Self {
        Self { blocker, target: clause.0 << 1 | u32::from(binary) }
    }

    #[inline]
    pub(crate) fn clause(self) -> ClauseRef {
        ClauseRef(self.target >> 1)
    }

    #[inline]
    pub(crate) fn is_binary(self) -> bool {
        self.target & 1 != 0
    }
}

impl Solver {
    /// Propagates until nothing is left to do or a conflict is recorded.
    pub(crate) fn propagate_units(&mut self) {
        while self.conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            self.counters.propagations += 1;
            if !self.watches[falsified.index()].is_empty() {
                let mut list = std::mem::take(&mut self.watches[falsified.index()]);
                let kept = self.visit(falsified, &mut list);
                list.truncate(kept);
                self.watches[falsified.index()] = list;
            }
        }
    }

    /// Visits the watches of a false literal, and moves those that stay to the front.
    #[inline]
    fn visit(&mut self, falsified: Lit, list: &mut [Watch]) -> usize {
        let level = self.level();
        let values = self.values.as_mut_slice();
        let (mut next, mut kept) = (0, 0);
        let mut ticks = 1 + list.len() as u64 / 8;
        while next < list.len() {
            let mut watch = list[next];
            next += 1;
            let mut value = values[watch.blocker.index()];
            if value <= 0 && !watch.is_binary() {
                ticks += 1;
                let [first, second, rest @ ..] = self.arena.lits_mut(watch.clause()) else {
                    continue;
                };
                watch.blocker = Lit(first.0 ^ second.0 ^ falsified.0);
                value = values[watch.blocker.index()];
                if value <= 0
                    && let Some(replacement) = rest.iter_mut().find(|lit| values[lit.index()] >= 0)
                {
                    (*first, *second, *replacement) = (watch.blocker, *replacement, falsified);
                    self.watches[second.index()].push(watch);
                    continue;
                }
            }
            list[kept] = watch;
            kept += 1;
            if value == 0 {
                let implied = watch.blocker;
                values[implied.index()] = 1;
                values[(!implied).index()] = -1;
                let position = self.trail.len() as u32;
                self.assignments[implied.var().index()] =
                    Assignment { level, position, reason: Reason::Clause(watch.clause()) };
                self.trail.push(implied);
            } else if value < 0 {
                self.conflict = Some(Conflict::Clause(watch.clause()));
                list.copy_within(next.., kept);
                kept += list.len() - next;
                break;
            }
        }
        self.ticks += ticks;
        kept
    }
}
