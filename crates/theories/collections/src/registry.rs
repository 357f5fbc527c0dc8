//! The terms of this theory that the search knows, and the lemmas that they have had.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::TermId;
use bough_theory::{Context, Node, ScopedSet, ScopedVec, scoped};

/// A lemma that is added at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Once {
    /// The rule of a collection term or an inclusion, for an element.
    Pointwise(TermId, TermId),
    /// An element that shows an equality or inclusion to be false.
    Witness(TermId),
    /// What the operator of a collection says of this measure of it.
    Structure(TermId),
    /// That this measure is a cardinality less the named elements.
    Remainder(TermId),
}

#[derive(Default)]
pub(crate) struct Registry {
    /// The applications of this theory's operators, and the equalities between collections.
    pub(crate) terms: ScopedVec<(TermId, Option<Operator>)>,
    pub(crate) done: ScopedSet<Once>,
}

scoped!(Registry { follows: terms, done });

/// The relevant terms under a complete assignment, each kind in order of registration.
#[derive(Default)]
pub(crate) struct Snapshot {
    pub(crate) builders: Vec<(TermId, Operator)>,
    /// The amounts, and whether each is positive.
    pub(crate) amounts: Vec<(TermId, bool)>,
    pub(crate) inclusions: Vec<TermId>,
    /// Equalities and inclusions that are false.
    pub(crate) denied: Vec<TermId>,
    pub(crate) cards: Vec<TermId>,
}

/// The class of a term that has a node, as every collection and every element here does.
pub(crate) fn class_of(cx: &Context, term: TermId) -> Node {
    cx.egraph().root(cx.node(term).expect("collections and their elements have nodes"))
}

impl Registry {
    pub(crate) fn snapshot(&self, cx: &mut Context) -> Snapshot {
        let _ = cx.terms.meter().spend(2 * self.terms.len() as u64);
        let mut snapshot = Snapshot::default();
        for &(term, operator) in &self.terms {
            match operator {
                _ if !cx.is_relevant(term) => {}
                None | Some(Operator::Subset) if cx.truth(term) == Some(false) => {
                    snapshot.denied.push(term)
                }
                Some(Operator::Subset) => snapshot.inclusions.push(term),
                Some(Operator::Card) => snapshot.cards.push(term),
                Some(Operator::Amount) => {
                    let present = cx.terms.is_present(term);
                    snapshot.amounts.push((term, cx.truth(present) == Some(true)));
                }
                Some(operator) if operator.builds() => snapshot.builders.push((term, operator)),
                _ => {}
            }
        }
        snapshot
    }
}
