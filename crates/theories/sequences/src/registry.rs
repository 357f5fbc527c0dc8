//! What the terms that the search knows say about positions, and the lemmas that they have had.

use bough_term::{SortId, TermId};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::linear::Linear;

/// For each `k` from 0 that is below every limit, the two sequences agree at their starts plus `k`.
/// The axioms of `origin` see to it that those positions are in range.
pub(crate) struct Window {
    pub(crate) origin: TermId,
    pub(crate) sides: [(TermId, Linear); 2],
    pub(crate) limits: SmallVec<[Linear; 1]>,
    /// The window is open only if this is at least 0.
    pub(crate) guard: Linear,
    /// One `k` that is left out.
    pub(crate) hole: Option<Linear>,
}

impl Window {
    /// The forms that are at least 0 if the window is open and `offset` is in it, or is its hole.
    pub(crate) fn bounds(&self, offset: &Linear) -> impl Iterator<Item = Linear> {
        self.limits
            .iter()
            .map(|limit| offset.below(limit))
            .chain([self.guard.clone(), offset.clone()])
    }
}

/// A sequence has an element, or all characters of a literal, from `start` on, where that is in range.
pub(crate) struct Letters {
    pub(crate) origin: TermId,
    pub(crate) sequence: TermId,
    pub(crate) start: Linear,
    pub(crate) content: TermId,
    pub(crate) is_literal: bool,
}

/// A lemma or split that is added at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Once {
    /// A position that shows an equality to be false.
    Witness(TermId),
    /// What it means for a search that its needle is at this position.
    Occurrence(TermId, TermId),
    /// The axiom of a window at this offset.
    Crossing(u32, TermId),
    /// That a sequence has a first element of its own.
    Mark(TermId),
    /// That one side of a false equality is not empty.
    Inhabited(TermId),
    /// That the filler had better not be this element.
    Avoid(TermId),
}

#[derive(Default)]
pub(crate) struct Registry {
    pub(crate) sequences: Vec<TermId>,
    lengths: FxHashMap<TermId, Linear>,
    pub(crate) windows: Vec<Window>,
    pub(crate) letters: Vec<Letters>,
    /// The applications of `indexof`.
    pub(crate) searches: Vec<TermId>,
    pub(crate) equalities: Vec<TermId>,
    /// For each sort of sequences, a constant for the positions that no letter reaches.
    pub(crate) fillers: Vec<(SortId, TermId)>,
    /// The leaves of all forms, some more than once.
    pub(crate) leaves: Vec<TermId>,
    done: FxHashSet<Once>,
    done_in_order: Vec<Once>,
    scopes: Vec<[usize; 8]>,
}

impl Registry {
    pub(crate) fn add_sequence(&mut self, term: TermId, length: Linear) {
        self.sequences.push(term);
        self.lengths.insert(term, length);
    }

    /// The length of a registered sequence.
    pub(crate) fn length(&self, sequence: TermId) -> &Linear {
        &self.lengths[&sequence]
    }

    pub(crate) fn filler(&self, sort: SortId) -> Option<TermId> {
        self.fillers.iter().find(|entry| entry.0 == sort).map(|entry| entry.1)
    }

    /// Records a lemma, and says whether it is new.
    pub(crate) fn take(&mut self, lemma: Once) -> bool {
        let is_new = self.done.insert(lemma);
        if is_new {
            self.done_in_order.push(lemma);
        }
        is_new
    }

    pub(crate) fn has(&self, lemma: Once) -> bool {
        self.done.contains(&lemma)
    }

    pub(crate) fn push(&mut self) {
        let Self {
            sequences,
            windows,
            letters,
            searches,
            equalities,
            fillers,
            leaves,
            done_in_order,
            ..
        } = self;
        self.scopes.push([
            sequences.len(),
            windows.len(),
            letters.len(),
            searches.len(),
            equalities.len(),
            fillers.len(),
            leaves.len(),
            done_in_order.len(),
        ]);
    }

    pub(crate) fn pop(&mut self) {
        let Some([sequences, windows, letters, searches, equalities, fillers, leaves, done]) =
            self.scopes.pop()
        else {
            return;
        };
        self.sequences.drain(sequences..).for_each(|term| _ = self.lengths.remove(&term));
        self.windows.truncate(windows);
        self.letters.truncate(letters);
        self.searches.truncate(searches);
        self.equalities.truncate(equalities);
        self.fillers.truncate(fillers);
        self.leaves.truncate(leaves);
        self.done_in_order.drain(done..).for_each(|lemma| _ = self.done.remove(&lemma));
    }
}
