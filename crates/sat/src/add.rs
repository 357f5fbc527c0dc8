//! Takes in clauses and implications at any decision level, without backtracking.

use crate::clause::{ClauseRef, Role};
use crate::propagate::Watch;
use crate::solver::{Conflict, Reason};
use crate::{Lit, Solver, Tag};

impl Solver {
    /// Adds a clause that stays until the current scope is popped.
    pub fn add_clause(&mut self, lits: &[Lit], tag: Tag) {
        self.add(lits, Role::Permanent, tag);
    }

    /// Adds a clause that may be forgotten like a learned one.
    pub fn add_redundant(&mut self, lits: &[Lit], tag: Tag) {
        self.add(lits, Role::Learned, tag);
    }

    /// Makes a literal true, or reports a conflict if it is false. The hook is asked for the reason,
    /// by `token`, only if analysis needs it.
    #[inline]
    pub fn imply(&mut self, lit: Lit, token: u32) {
        match self.value(lit) {
            None => self.assign(lit, self.level(), Reason::Theory(token)),
            Some(false) => _ = self.conflict.get_or_insert(Conflict::Implied(lit, token)),
            Some(true) => {}
        }
    }

    /// Reports that these true literals cannot all hold.
    pub fn refute(&mut self, premises: &[Lit], tag: Tag) {
        debug_assert!(premises.iter().all(|&lit| self.value(lit) == Some(true)));
        if self.conflict.is_none() {
            let mut lits = std::mem::take(&mut self.scratch.incoming);
            lits.clear();
            lits.extend(premises.iter().map(|&lit| !lit));
            self.conflict = Some(Conflict::Clause(self.store_given(&lits, Role::Detached, tag)));
            self.scratch.incoming = lits;
        }
    }

    pub(crate) fn store_given(&mut self, lits: &[Lit], role: Role, tag: Tag) -> ClauseRef {
        let step = self.proof.as_mut().map(|proof| proof.give(lits, tag)).unwrap_or_default();
        self.arena.alloc(lits, role, lits.len() as u32, step)
    }

    fn add(&mut self, given: &[Lit], role: Role, tag: Tag) {
        if self.inconsistent || given.iter().any(|&lit| self.fixed_value(lit) == Some(true)) {
            return;
        }
        let mut lits = std::mem::take(&mut self.scratch.incoming);
        lits.clear();
        // Dropping a false literal is a resolution step, which a proof leaves to conflict analysis.
        lits.extend(
            given.iter().filter(|&&lit| self.proof.is_some() || self.fixed_value(lit).is_none()),
        );
        lits.sort_unstable();
        lits.dedup();
        if !lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            for slot in 0..lits.len().min(2) {
                let best = (slot..lits.len())
                    .rev()
                    .max_by_key(|&at| self.watch_merit(lits[at]))
                    .unwrap_or(slot);
                lits.swap(slot, best);
            }
            let clause =
                self.store_given(&lits, if lits.len() < 2 { Role::Permanent } else { role }, tag);
            self.attach(clause);
            if self.catch_up(clause) {
                self.late.push(clause);
            }
        }
        self.scratch.incoming = lits;
    }

    /// Literals that are not false make the best watches, then those that backtracking frees first.
    fn watch_merit(&self, lit: Lit) -> u32 {
        if self.is_false(lit) { self.level_of(lit) } else { u32::MAX }
    }

    pub(crate) fn attach(&mut self, clause: ClauseRef) {
        if let [first, second, ref rest @ ..] = *self.arena.lits(clause) {
            self.watches[first.index()].push(Watch::new(second, clause, rest.is_empty()));
            self.watches[second.index()].push(Watch::new(first, clause, rest.is_empty()));
        }
    }

    /// Makes up for what the watches of the late clauses missed, which completes a backtrack.
    pub(crate) fn revisit_late(&mut self) {
        let mut late = std::mem::take(&mut self.late);
        self.ticks += late.len() as u64;
        late.retain(|&clause| self.catch_up(clause));
        self.late = late;
        self.sweep_if_due();
    }

    /// Propagates a clause that is unit, or reports one that is false. Returns whether it can miss a
    /// propagation after a later backtrack.
    fn catch_up(&mut self, clause: ClauseRef) -> bool {
        let lits = self.arena.lits(clause);
        let mut open = lits.iter().copied().filter(|&lit| !self.is_false(lit));
        match (open.next(), open.next()) {
            (None, _) => {
                self.conflict.get_or_insert(Conflict::Clause(clause));
                true
            }
            (Some(only), None) => {
                let others =
                    lits.iter().filter(|&&lit| lit != only).map(|&lit| self.level_of(lit)).max();
                let is_unit_clause = others.is_none();
                if self.value(only).is_none() {
                    // A unit clause holds at every level, so analysis may leave its literal out.
                    let level = if is_unit_clause { 0 } else { self.level() };
                    self.assign(only, level, Reason::Clause(clause));
                }
                if is_unit_clause { self.level() > 0 } else { Some(self.level_of(only)) > others }
            }
            _ => false,
        }
    }
}
