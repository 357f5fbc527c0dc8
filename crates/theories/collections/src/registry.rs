//! The terms of this theory that the search knows, and the lemmas that they have had.

use bough_term::TermId;
use bough_theory::{Context, Node};
use rustc_hash::FxHashSet;

use crate::operator::{CollectionTerms, Operator};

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
    terms: Vec<(TermId, Option<Operator>)>,
    done: FxHashSet<Once>,
    done_in_order: Vec<Once>,
    scopes: Vec<[usize; 2]>,
}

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
    pub(crate) fn add(&mut self, term: TermId, operator: Option<Operator>) {
        self.terms.push((term, operator));
    }

    /// Records a lemma, and says whether it is new.
    pub(crate) fn take(&mut self, lemma: Once) -> bool {
        let is_new = self.done.insert(lemma);
        if is_new {
            self.done_in_order.push(lemma);
        }
        is_new
    }

    pub(crate) fn done(&self) -> &[Once] {
        &self.done_in_order
    }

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

    pub(crate) fn push(&mut self) {
        self.scopes.push([self.terms.len(), self.done_in_order.len()]);
    }

    pub(crate) fn pop(&mut self) {
        let Some([terms, done]) = self.scopes.pop() else { return };
        self.terms.truncate(terms);
        self.done_in_order.drain(done..).for_each(|lemma| _ = self.done.remove(&lemma));
    }
}
