//! The solver's state, and the assignment trail.

use crate::analyze::Scratch;
use crate::clause::{Arena, ClauseRef};
use crate::decide::Decisions;
use crate::propagate::Watch;
use crate::reduce::Reductions;
use crate::restart::Restarts;
use crate::scope::Scope;
use crate::{Hook, Lit, Proof, SweepSchedule, Var};

/// Why a variable has its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    Decision,
    Clause(ClauseRef),
    /// Implied by the hook, which has not been asked why.
    Theory(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Assignment {
    pub(crate) level: u32,
    pub(crate) position: u32,
    pub(crate) reason: Reason,
}

/// A conflict that waits for analysis.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Conflict {
    Clause(ClauseRef),
    /// The hook implied a false literal.
    Implied(Lit, u32),
}

/// What the search has done so far.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    /// Conflicts analysed.
    pub conflicts: u64,
    /// Decisions made.
    pub decisions: u64,
    /// Literals whose watches were visited.
    pub propagations: u64,
    /// Restarts.
    pub restarts: u64,
    /// Literals in learned clauses, after minimisation.
    pub learned_literals: u64,
    /// Learned clauses deleted.
    pub deleted: u64,
}

/// A CDCL solver.
#[derive(Default)]
pub struct Solver {
    pub(crate) arena: Arena,
    /// For each literal, the clauses to visit when it becomes false.
    pub(crate) watches: Vec<Vec<Watch>>,
    /// For each literal: 1 if true, -1 if false, 0 if unassigned.
    pub(crate) values: Vec<i8>,
    pub(crate) assignments: Vec<Assignment>,
    pub(crate) trail: Vec<Lit>,
    /// Where on the trail each decision level starts.
    pub(crate) level_starts: Vec<u32>,
    /// The watches of the trail's literals before this position have been visited.
    pub(crate) propagated: usize,
    pub(crate) conflict: Option<Conflict>,
    /// Clauses that were added with at most one literal that is not false. Their watches do not
    /// notice when backtracking makes them unit, so they are looked at after each backtrack.
    pub(crate) late: Vec<ClauseRef>,
    /// The clauses of the open scopes have no model.
    pub(crate) inconsistent: bool,
    pub(crate) failed: Vec<Lit>,
    pub(crate) scopes: Vec<Scope>,
    pub(crate) decisions: Decisions,
    pub(crate) restarts: Restarts,
    pub(crate) reductions: Reductions,
    pub(crate) scratch: Scratch,
    pub(crate) proof: Option<Proof>,
    pub(crate) counters: Counters,
    pub(crate) ticks: u64,
    pub(crate) sweeps: SweepSchedule,
}

impl Solver {
    /// An empty solver. A seed other than 0 shuffles the first order of the variables.
    pub fn new(seed: u64) -> Self {
        Self { decisions: Decisions::new(seed), ..Self::default() }
    }

    /// A new variable.
    pub fn new_var(&mut self) -> Var {
        let var = Var::from_index(self.assignments.len());
        self.assignments.push(Assignment { level: 0, position: 0, reason: Reason::Decision });
        self.values.extend([0, 0]);
        self.watches.extend([Vec::new(), Vec::new()]);
        self.scratch.marks.push(0);
        self.decisions.add(var);
        var
    }

    /// The number of variables.
    pub fn var_count(&self) -> usize {
        self.assignments.len()
    }

    /// The value of a literal. After [`Outcome::Sat`](crate::Outcome::Sat) these are the model.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        let value = self.values[lit.index()];
        (value != 0).then_some(value > 0)
    }

    #[inline]
    pub(crate) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    /// The value that a literal has whatever is decided, if that is known.
    #[inline]
    pub fn fixed_value(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit) == 0)
    }

    /// The decision level of an assigned literal.
    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.assignments[lit.var().index()].level
    }

    /// The current decision level.
    #[inline]
    pub fn level(&self) -> u32 {
        self.level_starts.len() as u32
    }

    /// The true literals, in the order of their assignment.
    #[inline]
    pub fn trail(&self) -> &[Lit] {
        &self.trail
    }

    /// Whether a conflict waits for analysis, or no model is left at all.
    #[inline]
    pub fn in_conflict(&self) -> bool {
        self.conflict.is_some() || self.inconsistent
    }

    /// Whether unit propagation has work to do.
    #[inline]
    pub fn has_pending(&self) -> bool {
        self.propagated < self.trail.len()
    }

    /// What the search has done so far.
    pub fn counters(&self) -> Counters {
        self.counters
    }

    #[inline]
    pub(crate) fn assign(&mut self, lit: Lit, level: u32, reason: Reason) {
        debug_assert_eq!(self.value(lit), None);
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.assignments[lit.var().index()] =
            Assignment { level, position: self.trail.len() as u32, reason };
        self.trail.push(lit);
    }

    pub(crate) fn open_level(&mut self) {
        self.level_starts.push(self.trail.len() as u32);
    }

    /// Undoes the levels above `level`. The caller revisits the late clauses before searching on.
    pub(crate) fn backtrack(&mut self, hook: &mut impl Hook, level: u32) {
        if let Some(&start) = self.level_starts.get(level as usize) {
            self.unassign_from(start as usize);
            self.level_starts.truncate(level as usize);
            hook.backtrack(level, self.trail.len());
        }
    }

    pub(crate) fn unassign_from(&mut self, position: usize) {
        for lit in self.trail.drain(position..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
            self.decisions.release(lit);
        }
        self.propagated = self.propagated.min(position);
        self.conflict = None;
    }
}
