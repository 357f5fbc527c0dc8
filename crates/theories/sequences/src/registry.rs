//! What the terms that the search knows say about positions, and the lemmas that they have had.

use bough_term::{Linear, SortId, TermId};
use bough_theory::{ScopedMap, ScopedSet, ScopedVec, scoped};

use smallvec::SmallVec;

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
    /// A window without a hole.
    pub(crate) fn new(
        origin: TermId,
        guard: &Linear,
        sides: [(TermId, &Linear); 2],
        limits: &[&Linear],
    ) -> Self {
        let sides = sides.map(|(sequence, start)| (sequence, start.clone()));
        let limits = limits.iter().copied().cloned().collect();
        Self { origin, sides, limits, guard: guard.clone(), hole: None }
    }

    /// The forms that are at least 0 if the window is open and `offset` is in it, or is its hole.
    pub(crate) fn bounds(&self, offset: &Linear) -> impl Iterator<Item = Linear> {
        self.limits
            .iter()
            .map(|limit| offset.below(limit))
            .chain([self.guard.clone(), offset.clone()])
    }
}

/// A sequence has an element, or all characters of a literal, from `start` on, where that is in range.
pub(crate) struct KnownElements {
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
    /// The registered sequences, with their lengths.
    pub(crate) lengths: ScopedMap<TermId, Linear>,
    pub(crate) windows: ScopedVec<Window>,
    pub(crate) known: ScopedVec<KnownElements>,
    /// The applications of `indexof`.
    pub(crate) searches: ScopedVec<TermId>,
    pub(crate) equalities: ScopedVec<TermId>,
    /// For each sort of sequences, a constant for the positions that no known element reaches.
    pub(crate) fillers: ScopedMap<SortId, TermId>,
    /// The leaves of all forms, some more than once.
    pub(crate) leaves: ScopedVec<TermId>,
    pub(crate) done: ScopedSet<Once>,
}

scoped!(Registry { follows: lengths, windows, known, searches, equalities, fillers, leaves, done });

impl Registry {
    /// The length of a registered sequence.
    pub(crate) fn length(&self, sequence: TermId) -> &Linear {
        &self.lengths[&sequence]
    }
}
