//! The clause arena: headers and literals side by side in one vector, in order of creation.

use crate::{Lit, StepId};

/// The position of a clause in the arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ClauseRef(pub(crate) u32);

/// What a clause is kept for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// Part of the problem.
    Permanent,
    /// Implied by the rest, and kept while it is useful.
    Learned,
    /// In no watch list: kept only while it is the reason of an assignment.
    Detached,
}

// The header's words hold the length, the fields below, and the step that proves the clause.
const HEADER: usize = 3;
const ROLE_MASK: u32 = 0b11;
const CREDIT_SHIFT: u32 = 2;
const CREDIT_MASK: u32 = 0b11 << CREDIT_SHIFT;
const GLUE_SHIFT: u32 = 8;
const MAX_GLUE: u32 = u32::MAX >> GLUE_SHIFT;

#[derive(Default)]
pub(crate) struct Arena {
    words: Vec<Lit>,
    /// Words that detached clauses took since the last collection.
    pub(crate) wasted: usize,
}

impl Arena {
    pub(crate) fn alloc(&mut self, lits: &[Lit], role: Role, glue: u32, step: StepId) -> ClauseRef {
        let clause = self.end();
        assert!(self.words.len() + lits.len() < 1 << 31, "the clause arena is full");
        self.words.extend([
            Lit(lits.len() as u32),
            Lit(role as u32 | 1 << CREDIT_SHIFT | glue.min(MAX_GLUE) << GLUE_SHIFT),
            Lit(step.0),
        ]);
        self.words.extend_from_slice(lits);
        if role == Role::Detached {
            self.wasted += HEADER + lits.len();
        }
        clause
    }

    #[inline]
    pub(crate) fn lits(&self, clause: ClauseRef) -> &[Lit] {
        let start = clause.0 as usize + HEADER;
        &self.words[start..start + self.words[clause.0 as usize].index()]
    }

    #[inline]
    pub(crate) fn lits_mut(&mut self, clause: ClauseRef) -> &mut [Lit] {
        let start = clause.0 as usize + HEADER;
        let len = self.words[clause.0 as usize].index();
        &mut self.words[start..start + len]
    }

    #[inline]
    fn fields(&self, clause: ClauseRef) -> u32 {
        self.words[clause.0 as usize + 1].0
    }

    #[inline]
    fn set_field(&mut self, clause: ClauseRef, mask: u32, bits: u32) {
        let fields = &mut self.words[clause.0 as usize + 1].0;
        *fields = *fields & !mask | bits;
    }

    #[inline]
    pub(crate) fn role(&self, clause: ClauseRef) -> Role {
        match self.fields(clause) & ROLE_MASK {
            0 => Role::Permanent,
            1 => Role::Learned,
            _ => Role::Detached,
        }
    }

    /// Marks a clause whose watches the caller is about to drop.
    pub(crate) fn detach(&mut self, clause: ClauseRef) {
        self.set_field(clause, ROLE_MASK, Role::Detached as u32);
    }

    /// The fewest decision levels that its literals were seen to span.
    #[inline]
    pub(crate) fn glue(&self, clause: ClauseRef) -> u32 {
        self.fields(clause) >> GLUE_SHIFT
    }

    pub(crate) fn set_glue(&mut self, clause: ClauseRef, glue: u32) {
        self.set_field(clause, MAX_GLUE << GLUE_SHIFT, glue << GLUE_SHIFT);
    }

    /// How many more reductions it survives without being used.
    pub(crate) fn credit(&self, clause: ClauseRef) -> u32 {
        (self.fields(clause) & CREDIT_MASK) >> CREDIT_SHIFT
    }

    #[inline]
    pub(crate) fn set_credit(&mut self, clause: ClauseRef, credit: u32) {
        self.set_field(clause, CREDIT_MASK, credit << CREDIT_SHIFT);
    }

    pub(crate) fn step(&self, clause: ClauseRef) -> StepId {
        StepId(self.words[clause.0 as usize + 2].0)
    }

    /// Where the next clause will go.
    pub(crate) fn end(&self) -> ClauseRef {
        ClauseRef(self.words.len() as u32)
    }

    pub(crate) fn after(&self, clause: ClauseRef) -> ClauseRef {
        ClauseRef(clause.0 + (HEADER + self.lits(clause).len()) as u32)
    }

    /// The clauses from `first` on.
    pub(crate) fn from(&self, first: ClauseRef) -> impl Iterator<Item = ClauseRef> + '_ {
        let present = |clause: ClauseRef| (clause < self.end()).then_some(clause);
        std::iter::successors(present(first), move |&clause| present(self.after(clause)))
    }

    /// Moves a clause down to `target`, over whatever is there.
    pub(crate) fn slide(&mut self, clause: ClauseRef, target: ClauseRef) {
        let end = self.after(clause);
        self.words.copy_within(clause.0 as usize..end.0 as usize, target.0 as usize);
    }

    pub(crate) fn truncate(&mut self, end: ClauseRef) {
        self.words.truncate(end.0 as usize);
        self.wasted = 0;
    }
}
