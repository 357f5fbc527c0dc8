//! Deletes learned clauses by tier, and compacts the arena.
//!
//! Clauses of glue 2 or less stay. Those of glue 6 or less survive two reductions unused, the rest
//! one. Of those whose credit has run out, the worse three quarters go. Only the innermost scope is
//! touched, so the cost does not depend on what outer scopes hold.

use crate::Solver;
use crate::clause::{ClauseRef, Role};
use crate::solver::Reason;

const CORE_GLUE: u32 = 2;
const MIDDLE_GLUE: u32 = 6;
const FIRST_GAP: u64 = 1000;
const GAP_GROWTH: u64 = 500;
/// Explanations take room without being learned; past this many words they are collected early.
const MIN_WASTE: usize = 1 << 18;

#[derive(Default)]
pub(crate) struct Reductions {
    count: u64,
    last_at: u64,
}

pub(crate) fn credit_for(glue: u32) -> u32 {
    if glue <= MIDDLE_GLUE { 2 } else { 1 }
}

impl Solver {
    pub(crate) fn reduce_if_due(&mut self) {
        if self.counters.conflicts - self.reductions.last_at
            >= FIRST_GAP + GAP_GROWTH * self.reductions.count.isqrt()
        {
            self.reductions =
                Reductions { count: self.reductions.count + 1, last_at: self.counters.conflicts };
            self.reduce();
            self.collect();
        } else if self.arena.wasted > MIN_WASTE.max(self.arena.end().0 as usize / 4 * 3) {
            self.collect();
        }
    }

    fn reduce(&mut self) {
        let mut idle = Vec::new();
        for clause in self.arena.from(self.scope_start()).collect::<Vec<_>>() {
            let lits = self.arena.lits(clause);
            if lits.len() > 1 && lits.iter().any(|&lit| self.fixed_value(lit) == Some(true)) {
                self.arena.detach(clause);
            } else if self.arena.role(clause) == Role::Learned
                && self.arena.glue(clause) > CORE_GLUE
            {
                match self.arena.credit(clause) {
                    0 => idle.push(clause),
                    credit => self.arena.set_credit(clause, credit - 1),
                }
            }
        }
        idle.sort_by_key(|&clause| {
            std::cmp::Reverse((self.arena.glue(clause), self.arena.lits(clause).len()))
        });
        idle.truncate(idle.len() * 3 / 4);
        self.counters.deleted += idle.len() as u64;
        idle.into_iter().for_each(|clause| self.arena.detach(clause));
    }

    /// Squeezes out the detached clauses that are no reason, and watches the others at their new place.
    fn collect(&mut self) {
        let start = self.scope_start();
        self.unwatch_from(start);
        self.late.retain(|&clause| self.arena.role(clause) != Role::Detached);
        let mut held: Vec<&mut ClauseRef> = self.late.iter_mut().collect();
        for (index, assignment) in self.assignments.iter_mut().enumerate() {
            if let Reason::Clause(clause) = &mut assignment.reason
                && self.values[2 * index] != 0
            {
                held.push(clause);
            }
        }
        held.retain(|clause| **clause >= start);
        held.sort_unstable_by_key(|clause| std::cmp::Reverse(**clause));
        let (mut clause, mut target) = (start, start);
        while clause < self.arena.end() {
            let next = self.arena.after(clause);
            let mut keep = self.arena.role(clause) != Role::Detached;
            while let Some(holder) = held.pop_if(|holder| **holder == clause) {
                (*holder, keep) = (target, true);
            }
            if keep {
                self.arena.slide(clause, target);
                target = self.arena.after(target);
            }
            clause = next;
        }
        self.arena.truncate(target);
        let mut watched: Vec<ClauseRef> =
            self.arena.from(start).filter(|&c| self.arena.role(c) != Role::Detached).collect();
        // Binary clauses go first in each list: they propagate without a look at the arena.
        watched.sort_by_key(|&clause| self.arena.lits(clause).len() > 2);
        self.ticks += watched.len() as u64;
        watched.into_iter().for_each(|clause| self.attach(clause));
    }
}
