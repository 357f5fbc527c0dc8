//! Scopes: what is added or learned after a push goes at the matching pop, and all else stays.
//!
//! Variables, clauses and the trail are in order of creation, so a scope is a length of each.

use crate::clause::ClauseRef;
use crate::{Hook, Solver};

pub(crate) struct Scope {
    pub(crate) vars: usize,
    pub(crate) trail: usize,
    pub(crate) clauses: ClauseRef,
    steps: usize,
    inconsistent: bool,
}

impl Solver {
    /// Takes back all decisions.
    pub fn return_to_base(&mut self, hook: &mut impl Hook) {
        if self.level() > 0 {
            self.backtrack(hook, 0);
            self.revisit_late();
        }
    }

    /// Opens a scope, after drawing all consequences of the outer ones.
    pub fn push(&mut self, hook: &mut impl Hook) {
        self.return_to_base(hook);
        self.propagate(hook);
        if let Some(conflict) = self.conflict.take()
            && !self.inconsistent
        {
            self.learn(hook, conflict);
        }
        self.late.clear();
        if self.proof.is_some() {
            // An explanation asked for inside the scope would be freed with it.
            let outer = self.scopes.last().map_or(0, |scope| scope.trail);
            for position in outer..self.trail.len() {
                self.reason(hook, self.trail[position].var());
            }
        }
        self.scopes.push(Scope {
            vars: self.var_count(),
            trail: self.trail.len(),
            clauses: self.arena.end(),
            steps: self.proof.as_ref().map_or(0, |proof| proof.steps.len()),
            inconsistent: self.inconsistent,
        });
    }

    /// Closes the innermost scope. The hook is told of no more than the return to level 0.
    pub fn pop(&mut self, hook: &mut impl Hook) {
        self.backtrack(hook, 0);
        let Some(scope) = self.scopes.pop() else { return };
        self.unassign_from(scope.trail);
        self.unwatch_from(scope.clauses);
        self.arena.truncate(scope.clauses);
        self.late.clear();
        self.inconsistent = scope.inconsistent;
        self.assignments.truncate(scope.vars);
        self.scratch.marks.truncate(scope.vars);
        self.values.truncate(2 * scope.vars);
        self.watches.truncate(2 * scope.vars);
        self.decisions.truncate(scope.vars);
        if let Some(proof) = &mut self.proof {
            proof.truncate(scope.steps);
        }
        self.sweep_if_due();
    }

    pub(crate) fn scope_start(&self) -> ClauseRef {
        self.scopes.last().map_or(ClauseRef(0), |scope| scope.clauses)
    }

    /// Drops the watches of all clauses from `first` on.
    pub(crate) fn unwatch_from(&mut self, first: ClauseRef) {
        let mut lists = Vec::new();
        for &lit in self.arena.from(first).flat_map(|clause| self.arena.lits(clause).iter().take(2))
        {
            if std::mem::replace(&mut self.scratch.marks[lit.var().index()], 1) == 0 {
                lists.push(lit.var());
            }
        }
        for var in lists {
            self.scratch.marks[var.index()] = 0;
            for lit in [var.positive(), !var.positive()] {
                self.watches[lit.index()].retain(|watch| watch.clause() < first);
            }
        }
    }
}
