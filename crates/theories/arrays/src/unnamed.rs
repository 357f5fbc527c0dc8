//! Whether an index sort has indices that no store writes to.
//!
//! An infinite sort has. A small one is listed instead. A large finite sort may run out, and so may an
//! uninterpreted one: `(store (const 0) x 1) = (const 1)` holds if `x` is all there is. For those the
//! rules about unnamed indices rest on an assumption. If it is refuted, the search goes on without it.

use bough_term::{SortId, SortKind, TermId, Terms};
use bough_theory::Context;
use rustc_hash::FxHashSet;

/// The size up to which a sort is listed from the start, and that up to which it is once it has run out.
const SMALL: u64 = 8;
const LISTABLE: u64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Room {
    Certain,
    Assumed,
    /// The sort has this many values, and lemmas name each.
    Listed(u64),
    Unknown,
}

#[derive(Default)]
pub(crate) struct Unnamed {
    /// The formula that stands for the assumption.
    guard: Option<TermId>,
    is_refuted: bool,
    scopes: Vec<Option<TermId>>,
}

/// The sorts that occur strictly inside values of `sort`, through datatypes too.
pub(crate) fn inner_sorts(terms: &Terms, sort: SortId) -> FxHashSet<SortId> {
    let (mut stack, mut seen) = (vec![sort], FxHashSet::default());
    while let Some(outer) = stack.pop() {
        let fields = terms
            .constructors_of(outer)
            .iter()
            .flat_map(|&constructor| terms.field_sorts(outer, constructor));
        let params = if terms.is_datatype(outer) { &[] } else { terms.sort_params(outer) };
        stack.extend(fields.chain(params).filter(|&&inner| seen.insert(inner)));
    }
    seen
}

/// Whether a sort is infinite whatever the sizes of the uninterpreted sorts are. It may err towards no.
fn is_always_infinite(terms: &Terms, sort: SortId) -> bool {
    let is_declared = |&sort: &SortId| matches!(terms.sort_kind(sort), SortKind::Declared(_));
    let is_open = || is_declared(&sort) || inner_sorts(terms, sort).iter().any(is_declared);
    let grows = |constructor: &_| {
        terms
            .field_sorts(sort, *constructor)
            .iter()
            .any(|&field| field == sort || field.is_numeric())
    };
    sort.is_numeric()
        || terms.constructors_of(sort).iter().any(grows)
        || !terms.cardinality(sort).is_finite() && !is_open()
}

impl Unnamed {
    pub(crate) fn room(&self, terms: &Terms, array: TermId) -> Room {
        let index = terms.sort_params(terms.sort(array))[0];
        match terms.cardinality(index).small() {
            Some(size) if size <= if self.is_refuted { LISTABLE } else { SMALL } => {
                Room::Listed(size)
            }
            _ if is_always_infinite(terms, index) => Room::Certain,
            _ if self.is_refuted => Room::Unknown,
            _ => Room::Assumed,
        }
    }

    /// The formula that lets off a lemma about the unnamed indices of an array, if one is needed.
    pub(crate) fn escape(&mut self, cx: &mut Context, array: TermId) -> Option<TermId> {
        if self.room(cx.terms, array) == Room::Certain {
            return None;
        }
        let guard = *self.guard.get_or_insert_with(|| {
            cx.new_round();
            cx.terms.fresh_constant("roomy", SortId::BOOL)
        });
        Some(cx.terms.not(guard))
    }

    pub(crate) fn assumption(&self) -> Option<TermId> {
        self.guard.filter(|_| !self.is_refuted)
    }

    pub(crate) fn set_refuted(&mut self, is_refuted: bool) {
        self.is_refuted = is_refuted;
    }

    pub(crate) fn push(&mut self) {
        self.scopes.push(self.guard);
    }

    pub(crate) fn pop(&mut self) {
        self.guard = self.scopes.pop().flatten();
    }
}
