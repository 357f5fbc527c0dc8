//! The log of rewrites and of preprocessing, from which proofs are made.
//!
//! An entry rests only on entries that are older, and only the first for each key is kept. So following the
//! reasons always ends.

use bough_term::{TermId, TermList};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

/// Why a term equals what it was rewritten to.
#[derive(Clone, Debug)]
pub enum Rewrite {
    /// Its arguments were rewritten to these, and then one rule applied at its head.
    Applied(TermList),
    /// It is an `ite` whose condition was rewritten to this value, and the result is that branch.
    Branch(TermId),
    /// It was rewritten to this term, and that to the result.
    Through(TermId),
    /// It is a constant that this fact was solved for.
    Solved(TermId),
    /// It is a conjunct of an assertion, and the result is `true`.
    Asserted,
}

/// Why preprocessing takes a formula as a fact.
#[derive(Clone, Copy, Debug)]
pub enum Source {
    /// This fact was rewritten to it.
    Rewritten(TermId),
    /// This fact implies it, as a conjunction does its conjuncts.
    Implied(TermId),
}

/// The rewrites and the facts of the open scopes.
#[derive(Default)]
pub struct Log {
    rewrites: IndexMap<(TermId, TermId), Rewrite, FxBuildHasher>,
    facts: IndexMap<TermId, Source, FxBuildHasher>,
    scopes: Vec<(usize, usize)>,
}

impl Log {
    /// Why one term was rewritten to another.
    pub fn rewrite(&self, from: TermId, to: TermId) -> Option<&Rewrite> {
        self.rewrites.get(&(from, to))
    }

    /// Where a fact comes from. An assertion may have an entry too, which its proof must not follow.
    pub fn source(&self, fact: TermId) -> Option<Source> {
        self.facts.get(&fact).copied()
    }

    pub(crate) fn note_rewrite(&mut self, from: TermId, to: TermId, why: Rewrite) {
        if from != to {
            self.rewrites.entry((from, to)).or_insert(why);
        }
    }

    pub(crate) fn note_fact(&mut self, fact: TermId, source: Source) {
        self.facts.entry(fact).or_insert(source);
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push((self.rewrites.len(), self.facts.len()));
    }

    pub(crate) fn pop(&mut self) {
        if let Some((rewrites, facts)) = self.scopes.pop() {
            self.rewrites.truncate(rewrites);
            self.facts.truncate(facts);
        }
    }
}
