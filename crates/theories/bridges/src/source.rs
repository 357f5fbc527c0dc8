//! The three kinds of container, in the terms of the theories that own them.

use bough_lang_collections::{self as collections, CollectionTerms, Operator as Set};
use bough_lang_sequences::{self as sequences, Operator as Seq, SequenceTerms};
use bough_term::{SortId, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Seq,
    Bag,
    Set,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub(crate) kind: Kind,
    pub(crate) sort: SortId,
    pub(crate) element: SortId,
}

/// A container that is written with the operators that a bridge commutes with.
pub(crate) enum Form {
    /// Any number of containers, joined in order.
    Join(Vec<TermId>),
    Unit(TermId),
    /// A multiset of one element, with its count.
    Copies(TermId, TermId),
}

/// The number of elements, if the term is a container of any kind or a string.
pub(crate) fn size_of(terms: &mut Terms, term: TermId) -> Option<TermId> {
    if terms.is_sequence(term) {
        return Some(terms.mk_seq(Seq::Length, &[term]));
    }
    terms.collection_kind(terms.sort(term)).map(|_| terms.card(term))
}

impl Source {
    pub(crate) fn of(terms: &mut Terms, sort: SortId) -> Option<Self> {
        let kind = match (terms.collection_kind(sort), terms.seq_kind(sort)) {
            (Some(collections::Kind::Set), _) => Kind::Set,
            (Some(collections::Kind::Bag), _) => Kind::Bag,
            (_, Some(sequences::Kind::Seq)) => Kind::Seq,
            _ => return None,
        };
        Some(Self { kind, sort, element: terms.sort_params(sort)[0] })
    }

    /// The source that a bridge's argument belongs to.
    pub(crate) fn of_argument(terms: &mut Terms, container: TermId) -> Self {
        Self::of(terms, terms.sort(container)).expect("the sort check admits only containers")
    }

    pub(crate) fn noun(self) -> &'static str {
        ["sequence", "multiset", "set"][self.kind as usize]
    }

    pub(crate) fn empty(self, terms: &mut Terms) -> TermId {
        match self.kind {
            Kind::Seq => terms.concat(self.sort, &[]),
            Kind::Bag | Kind::Set => terms.mk_collection(Set::Empty, self.sort, &[]),
        }
    }

    pub(crate) fn unit(self, terms: &mut Terms, element: TermId) -> TermId {
        let one = terms.int(1);
        match self.kind {
            Kind::Seq => terms.unit(self.sort, element),
            Kind::Bag => terms.collection(Set::Single, &[element, one]),
            Kind::Set => terms.collection(Set::Single, &[element]),
        }
    }

    pub(crate) fn join(self, terms: &mut Terms, left: TermId, right: TermId) -> TermId {
        match self.kind {
            Kind::Seq => terms.concat(self.sort, &[left, right]),
            Kind::Bag => terms.collection(Set::Sum, &[left, right]),
            Kind::Set => terms.collection(Set::Union, &[left, right]),
        }
    }

    /// The container of these elements, joined in halves.
    pub(crate) fn listing(self, terms: &mut Terms, elements: &[TermId]) -> TermId {
        let units = elements.iter().map(|&element| self.unit(terms, element)).collect();
        in_halves(units, |a, b| self.join(terms, a, b)).unwrap_or_else(|| self.empty(terms))
    }

    pub(crate) fn size(self, terms: &mut Terms, container: TermId) -> TermId {
        size_of(terms, container).expect("a container has a size")
    }

    pub(crate) fn holds(self, terms: &mut Terms, container: TermId, element: TermId) -> TermId {
        if self.kind == Kind::Seq {
            let unit = self.unit(terms, element);
            return terms.contains(container, unit);
        }
        let amount = terms.amount(element, container);
        terms.is_present(amount)
    }

    /// What is left of a set or multiset without another.
    pub(crate) fn minus(self, terms: &mut Terms, whole: TermId, part: TermId) -> TermId {
        terms.collection(Set::Minus, &[whole, part])
    }

    pub(crate) fn inter(self, terms: &mut Terms, a: TermId, b: TermId) -> TermId {
        terms.collection(Set::Inter, &[a, b])
    }

    pub(crate) fn form(self, terms: &mut Terms, container: TermId) -> Option<Form> {
        let args = terms.args(container).to_vec();
        match (terms.seq_op(container), terms.collection_op(container), self.kind) {
            (_, Some(Set::Single), Kind::Bag) => Some(Form::Copies(args[0], args[1])),
            (Some(Seq::Unit), ..) | (_, Some(Set::Single), _) => Some(Form::Unit(args[0])),
            (Some(Seq::Concat), ..)
            | (_, Some(Set::Empty | Set::Sum), _)
            | (_, Some(Set::Union), Kind::Set) => Some(Form::Join(args)),
            _ => None,
        }
    }
}

/// Joins neighbours until one part is left, which keeps the order and the depth logarithmic.
pub(crate) fn in_halves(
    mut parts: Vec<TermId>,
    mut join: impl FnMut(TermId, TermId) -> TermId,
) -> Option<TermId> {
    while parts.len() > 1 {
        parts = parts
            .chunks(2)
            .map(|pair| if let [a, b] = *pair { join(a, b) } else { pair[0] })
            .collect();
    }
    parts.pop()
}
