//! Sweeps the solver's invariants after backtracks and pops, in a build with debug assertions.
//!
//! Each message states the invariant that is broken.

use crate::clause::{ClauseRef, Role};
use crate::solver::Reason;
use crate::{Lit, Solver, Var};

/// For each word of the arena, whether a clause starts there.
struct ClauseStarts(Vec<bool>);

impl ClauseStarts {
    fn contains(&self, clause: ClauseRef) -> bool {
        self.0.get(clause.0 as usize) == Some(&true)
    }
}

impl Solver {
    #[inline]
    pub(crate) fn sweep_if_due(&mut self) {
        if self.sweeps.is_due() {
            self.check_invariants();
            self.sweeps.charge(self.arena.end().0 as usize + 4 * self.var_count());
        }
    }

    fn check_invariants(&self) {
        self.check_variables();
        let starts = self.check_clauses();
        self.check_trail();
        self.check_reasons(&starts);
        self.check_watches(&starts);
        self.check_propagation();
        self.check_scopes(&starts);
    }

    fn check_variables(&self) {
        let count = self.var_count();
        assert!(
            self.values.len() == 2 * count
                && self.watches.len() == 2 * count
                && self.scratch.marks.len() == count,
            "each table has a place for each variable"
        );
        self.decisions.heap.check_invariants(count);
        let mut assigned = 0;
        for var in (0..count).map(Var::from_index) {
            let value = self.value(var.positive());
            let opposite = self.value(!var.positive());
            assert_eq!(opposite, value.map(|value| !value), "a negation has the opposite value");
            assert!(
                value.is_some() || self.decisions.heap.contains(var),
                "an unassigned variable is in the heap"
            );
            assert_eq!(self.scratch.marks[var.index()], 0, "marks are clear between conflicts");
            assigned += usize::from(value.is_some());
        }
        assert_eq!(assigned, self.trail.len(), "the trail has every assigned variable");
    }

    fn check_clauses(&self) -> ClauseStarts {
        let mut starts = vec![false; self.arena.end().0 as usize];
        for clause in self.arena.from(ClauseRef(0)) {
            starts[clause.0 as usize] = true;
            assert!(
                self.arena.lits(clause).iter().all(|lit| lit.var().index() < self.var_count()),
                "a clause has no variable of a popped scope"
            );
            if let Some(proof) = &self.proof {
                let step = self.arena.step(clause).0 as usize;
                assert!(step < proof.steps.len(), "a clause's step is in the log");
            }
        }
        let starts = ClauseStarts(starts);
        assert!(self.late.iter().all(|&clause| starts.contains(clause)), "a late clause exists");
        starts
    }

    fn check_trail(&self) {
        let length = self.trail.len();
        assert!(self.propagated <= length, "propagation stays within the trail");
        assert!(
            self.level_starts.is_sorted()
                && self.level_starts.last().is_none_or(|&start| start as usize <= length),
            "the levels divide the trail"
        );
        for (position, &lit) in (0..).zip(&self.trail) {
            let assignment = self.assignments[lit.var().index()];
            assert_eq!(self.value(lit), Some(true), "a literal on the trail is true");
            assert_eq!(assignment.position, position, "a literal knows its position");
            let level = self.level_starts.partition_point(|&start| start <= position);
            let is_unit = |clause| self.arena.lits(clause).len() == 1;
            assert!(
                assignment.level as usize == level
                    || assignment.level == 0
                        && matches!(assignment.reason, Reason::Clause(clause) if is_unit(clause)),
                "a literal has the level of its position, unless a unit clause gives it"
            );
            assert!(
                assignment.reason != Reason::Decision
                    || level > 0 && self.level_starts[level - 1] == position,
                "a decision opens a level"
            );
        }
    }

    fn check_reasons(&self, starts: &ClauseStarts) {
        for &lit in &self.trail {
            let Reason::Clause(clause) = self.assignments[lit.var().index()].reason else {
                continue;
            };
            assert!(starts.contains(clause), "a reason is a clause that exists");
            let lits = self.arena.lits(clause);
            let is_premise = |other: Lit| self.is_false(other) && self.precedes(other, lit);
            assert!(
                lits.contains(&lit) && lits.iter().all(|&other| other == lit || is_premise(other)),
                "a reason is unit under the literals before its own"
            );
        }
    }

    fn is_watched(&self, clause: ClauseRef) -> bool {
        self.arena.role(clause) != Role::Detached && self.arena.lits(clause).len() > 1
    }

    fn check_watches(&self, starts: &ClauseStarts) {
        // For each clause, a bit for each of its first two literals that has been found to watch it.
        let mut found = vec![0_u8; starts.0.len()];
        for (lit, list) in (0..).map(Lit).zip(&self.watches) {
            for watch in list {
                let clause = watch.clause();
                assert!(
                    starts.contains(clause) && self.is_watched(clause),
                    "a watch is on a clause that exists"
                );
                let lits = self.arena.lits(clause);
                let slot = lits[..2].iter().position(|&watched| watched == lit);
                let bit = 1 << slot.expect("a watch is one of its clause's first two literals");
                assert_eq!(found[clause.0 as usize] & bit, 0, "a literal watches a clause once");
                found[clause.0 as usize] |= bit;
                assert!(
                    watch.blocker != lit && lits.contains(&watch.blocker),
                    "a blocker is another literal of the clause"
                );
                assert_eq!(watch.is_binary(), lits.len() == 2, "a watch knows a binary clause");
            }
        }
        for clause in self.arena.from(ClauseRef(0)).filter(|&clause| self.is_watched(clause)) {
            assert_eq!(found[clause.0 as usize], 0b11, "a clause has two watches");
        }
    }

    /// No clause is left that propagation would have to look at, but will not.
    fn check_propagation(&self) {
        if self.in_conflict() {
            return;
        }
        let is_visited = |lit: Lit| {
            self.is_false(lit)
                && (self.assignments[lit.var().index()].position as usize) < self.propagated
        };
        for clause in self.arena.from(ClauseRef(0)) {
            let lits = self.arena.lits(clause);
            if self.arena.role(clause) != Role::Detached
                && !lits.iter().any(|&lit| self.value(lit) == Some(true))
            {
                assert!(
                    lits.len() > 1 && !is_visited(lits[0]) && !is_visited(lits[1]),
                    "a clause that is not satisfied has two watches that are yet to be visited"
                );
            }
        }
    }

    fn check_scopes(&self, starts: &ClauseStarts) {
        let mut vars = self.var_count();
        let mut trail = self.level_starts.first().map_or(self.trail.len(), |&start| start as usize);
        let mut clauses = self.arena.end();
        for scope in self.scopes.iter().rev() {
            assert!(
                scope.vars <= vars && scope.trail <= trail && scope.clauses <= clauses,
                "the scopes are nested, below the first decision"
            );
            assert!(
                scope.clauses == self.arena.end() || starts.contains(scope.clauses),
                "a scope starts at a clause"
            );
            (vars, trail, clauses) = (scope.vars, scope.trail, scope.clauses);
        }
    }
}

#[cfg(test)]
mod planted_faults {
    use super::*;
    use crate::{Outcome, Tag};

    /// A solver in which `!a` is decided and implies `b`, and `c` is unconstrained.
    fn solved() -> (Solver, [Lit; 3]) {
        let mut solver = Solver::new(0);
        let [a, b, c] = [(); 3].map(|()| solver.new_var().positive());
        solver.add_clause(&[a, b], Tag(0));
        solver.add_clause(&[a, b, c], Tag(0));
        assert_eq!(solver.solve(&mut (), &[!a]), Outcome::Sat);
        solver.check_invariants();
        (solver, [a, b, c])
    }

    #[cfg(debug_assertions)]
    #[test]
    #[should_panic(expected = "a clause has two watches")]
    fn a_backtrack_finds_a_lost_watch() {
        let (mut solver, [_, b, _]) = solved();
        solver.watches[b.index()].pop();
        solver.return_to_base(&mut ());
    }

    #[cfg(debug_assertions)]
    #[test]
    #[should_panic(expected = "no variable of a popped scope")]
    fn a_pop_finds_a_variable_that_outlives_it() {
        let (mut solver, _) = solved();
        solver.push(&mut ());
        let inner = solver.new_var().positive();
        solver.arena.lits_mut(ClauseRef(0))[0] = inner;
        solver.pop(&mut ());
    }

    #[test]
    #[should_panic(expected = "a reason is unit")]
    fn a_reason_that_does_not_imply_its_literal() {
        let (mut solver, [_, b, _]) = solved();
        let longer = solver.arena.after(ClauseRef(0));
        solver.assignments[b.var().index()].reason = Reason::Clause(longer);
        solver.check_invariants();
    }

    #[test]
    #[should_panic(expected = "yet to be visited")]
    fn a_missed_propagation() {
        let (mut solver, _) = solved();
        solver.unassign_from(1);
        solver.level_starts.truncate(1);
        solver.check_invariants();
    }
}
