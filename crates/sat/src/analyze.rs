//! Turns a conflict into a learned clause: first unique implication point, then minimisation.

use crate::clause::{ClauseRef, Role};
use crate::reduce::credit_for;
use crate::solver::{Conflict, Reason};
use crate::{Hook, Lit, Solver, Var};

/// In the learned clause, or resolved away.
const SEEN: u8 = 1;
/// Implied by the learned clause's other literals.
const REMOVABLE: u8 = 2;
/// Not implied by them.
const NEEDED: u8 = 4;

/// Buffers that keep their capacity. All marks are clear between conflicts.
#[derive(Default)]
pub(crate) struct Scratch {
    pub(crate) marks: Vec<u8>,
    pub(crate) incoming: Vec<Lit>,
    marked: Vec<Var>,
    learned: Vec<Lit>,
    premises: Vec<Lit>,
    stack: Vec<(Var, ClauseRef, usize)>,
    /// For each level, when it was last counted.
    level_stamps: Vec<u64>,
    stamp: u64,
}

impl Scratch {
    #[inline]
    fn mark(&mut self, var: Var, mark: u8) {
        self.marks[var.index()] |= mark;
        self.marked.push(var);
    }

    fn clear_marks(&mut self) {
        self.marked.drain(..).for_each(|var| self.marks[var.index()] = 0);
    }

    /// Counts a level, and says whether it is new since the stamp last changed.
    #[inline]
    fn count_level(&mut self, level: u32) -> bool {
        std::mem::replace(&mut self.level_stamps[level as usize], self.stamp) != self.stamp
    }
}

impl Solver {
    /// Learns from the waiting conflict and backjumps, or finds that no model is left.
    pub(crate) fn learn(&mut self, hook: &mut impl Hook, conflict: Conflict) {
        self.counters.conflicts += 1;
        let conflict = match conflict {
            Conflict::Clause(clause) => clause,
            Conflict::Implied(lit, token) => self.explain(hook, lit, token),
        };
        // A theory may find a conflict only after further decisions.
        let level =
            self.arena.lits(conflict).iter().map(|&lit| self.level_of(lit)).max().unwrap_or(0);
        if level == 0 {
            self.log_refutation(hook, conflict, &[]);
            self.inconsistent = true;
            return;
        }
        let levels = self.level() as usize + 1;
        if self.scratch.level_stamps.len() < levels {
            self.scratch.level_stamps.resize(levels, 0);
        }
        let mut learned = std::mem::take(&mut self.scratch.learned);
        self.resolve(hook, conflict, level, &mut learned);
        self.minimize(hook, &mut learned);
        self.scratch.clear_marks();
        self.decisions.decay();

        self.scratch.stamp += 1;
        let levels = learned.iter().map(|lit| self.assignments[lit.var().index()].level);
        let glue = levels.filter(|&level| self.scratch.count_level(level)).count() as u32;
        self.restarts.note_conflict(glue);
        hook.learned(&learned, glue);
        self.counters.learned_literals += learned.len() as u64;
        let step = self.log_resolution(hook, conflict, &learned);
        if self.restarts.is_stable() {
            self.decisions
                .note_consistent(&self.trail[..self.level_starts[level as usize - 1] as usize]);
        }

        let second = (1..learned.len()).max_by_key(|&at| self.level_of(learned[at]));
        let target = second.map_or(0, |at| {
            learned.swap(1, at);
            self.level_of(learned[1])
        });
        self.backtrack(hook, target);
        let role = if second.is_some() { Role::Learned } else { Role::Detached };
        let clause = self.arena.alloc(&learned, role, glue, step);
        self.attach(clause);
        self.assign(learned[0], target, Reason::Clause(clause));
        self.scratch.learned = learned;
        self.revisit_late();
    }

    /// Resolves until one literal of `level` is left, which goes first in `learned`.
    fn resolve(
        &mut self,
        hook: &mut impl Hook,
        conflict: ClauseRef,
        level: u32,
        learned: &mut Vec<Lit>,
    ) {
        learned.clear();
        learned.push(Lit(0));
        let (mut clause, mut open, mut position) = (conflict, 0, self.trail.len());
        loop {
            self.note_use(clause);
            for &lit in self.arena.lits(clause) {
                let (var, lit_level) = (lit.var(), self.assignments[lit.var().index()].level);
                if self.scratch.marks[var.index()] == 0 && lit_level > 0 {
                    self.scratch.mark(var, SEEN);
                    self.decisions.bump(var);
                    if lit_level == level { open += 1 } else { learned.push(lit) }
                }
            }
            let pivot = loop {
                position -= 1;
                if self.scratch.marks[self.trail[position].var().index()] != 0 {
                    break self.trail[position];
                }
            };
            open -= 1;
            if open == 0 {
                learned[0] = !pivot;
                return;
            }
            clause = self.reason(hook, pivot.var()).expect("the level's decision comes last");
        }
    }

    /// Renews the credit of a learned clause, and lowers its glue if it now spans fewer levels.
    fn note_use(&mut self, clause: ClauseRef) {
        self.ticks += 1;
        if self.arena.role(clause) == Role::Learned {
            let mut glue = self.arena.glue(clause);
            if glue > 2 {
                self.scratch.stamp += 1;
                let lits = self.arena.lits(clause);
                let levels = lits.iter().map(|lit| self.assignments[lit.var().index()].level);
                let distinct = levels.filter(|&level| self.scratch.count_level(level)).count();
                glue = glue.min(distinct as u32);
                self.arena.set_glue(clause, glue);
            }
            self.arena.set_credit(clause, credit_for(glue));
        }
    }

    /// Drops the literals that the others imply.
    fn minimize(&mut self, hook: &mut impl Hook, learned: &mut Vec<Lit>) {
        self.scratch.stamp += 1;
        for &lit in &learned[1..] {
            self.scratch.count_level(self.level_of(lit));
        }
        let asserting = learned[0];
        learned.retain(|&lit| lit == asserting || !self.is_removable(hook, lit.var()));
    }

    fn is_removable(&mut self, hook: &mut impl Hook, start: Var) -> bool {
        let Some(clause) = self.reason(hook, start) else { return false };
        let (mut var, mut clause, mut next) = (start, clause, 0);
        loop {
            let Some(&lit) = self.arena.lits(clause).get(next) else {
                self.scratch.mark(var, REMOVABLE);
                let Some(parent) = self.scratch.stack.pop() else { return true };
                (var, clause, next) = parent;
                continue;
            };
            next += 1;
            let (mark, level) = (self.scratch.marks[lit.var().index()], self.level_of(lit));
            if lit.var() == var || level == 0 || mark & (SEEN | REMOVABLE) != 0 {
                continue;
            }
            // A literal of a level that the clause does not mention leads back to that level's decision.
            let hopeful =
                mark == 0 && self.scratch.level_stamps[level as usize] == self.scratch.stamp;
            let Some(reason) = hopeful.then(|| self.reason(hook, lit.var())).flatten() else {
                self.scratch.mark(var, NEEDED);
                while let Some((parent, ..)) = self.scratch.stack.pop() {
                    self.scratch.mark(parent, NEEDED);
                }
                return false;
            };
            self.ticks += 1;
            self.scratch.stack.push((var, clause, next));
            (var, clause, next) = (lit.var(), reason, 0);
        }
    }

    /// The clause that implied an assigned variable; none for a decision.
    #[inline]
    pub(crate) fn reason(&mut self, hook: &mut impl Hook, var: Var) -> Option<ClauseRef> {
        let assignment = self.assignments[var.index()];
        match assignment.reason {
            Reason::Decision => None,
            Reason::Clause(clause) => Some(clause),
            Reason::Theory(token) => {
                let clause = self.explain(hook, self.trail[assignment.position as usize], token);
                self.assignments[var.index()].reason = Reason::Clause(clause);
                Some(clause)
            }
        }
    }

    fn explain(&mut self, hook: &mut impl Hook, lit: Lit, token: u32) -> ClauseRef {
        let mut lits = std::mem::take(&mut self.scratch.premises);
        lits.clear();
        let tag = hook.explain(lit, token, &mut lits);
        debug_assert!(lits.iter().all(|&premise| self.value(premise) == Some(true)));
        debug_assert!(
            self.is_false(lit) || lits.iter().all(|&premise| self.precedes(premise, lit))
        );
        lits.iter_mut().for_each(|premise| *premise = !*premise);
        lits.push(lit);
        let clause = self.store_given(&lits, Role::Detached, tag);
        self.scratch.premises = lits;
        clause
    }

    pub(crate) fn precedes(&self, a: Lit, b: Lit) -> bool {
        self.assignments[a.var().index()].position < self.assignments[b.var().index()].position
    }

    /// Finds the assumptions that make the assumption `refuted` false.
    pub(crate) fn blame_assumptions(&mut self, hook: &mut impl Hook, refuted: Lit) {
        self.failed.push(refuted);
        let mut stack = vec![!refuted];
        while let Some(lit) = stack.pop() {
            if self.level_of(lit) > 0 && self.scratch.marks[lit.var().index()] == 0 {
                self.scratch.mark(lit.var(), SEEN);
                match self.reason(hook, lit.var()) {
                    Some(clause) => {
                        stack.extend(self.arena.lits(clause).iter().map(|&other| !other))
                    }
                    None => self.failed.push(lit),
                }
            }
        }
        self.scratch.clear_marks();
        if self.proof.is_some()
            && let Some(clause) = self.reason(hook, refuted.var())
        {
            let conclusion: Vec<Lit> = self.failed.iter().map(|&lit| !lit).collect();
            self.log_refutation(hook, clause, &conclusion);
        }
    }
}
