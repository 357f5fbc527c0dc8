//! Traversal, without recursion.

use rustc_hash::FxHashSet;

use crate::{Op, SortId, SortKind, TermId, Terms};

impl Terms {
    /// The distinct subterms of `roots`, each after its arguments. A term that `enter` refuses is left
    /// out, with all that only it leads to.
    pub fn subterms(&self, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) -> Vec<TermId> {
        let mut seen = FxHashSet::default();
        let mut order = Vec::new();
        let mut stack: Vec<(TermId, bool)> =
            roots.iter().rev().map(|&root| (root, false)).collect();
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                order.push(term);
            } else if seen.insert(term) && enter(term) {
                stack.push((term, true));
                stack.extend(self.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        order
    }

    /// Whether an element of an uninterpreted sort occurs in the term, maybe inside a collection's value.
    /// Such a term must not go into a lemma: different elements are unequal, so it would claim that the
    /// sort has that many.
    pub fn mentions_element(&self, term: TermId) -> bool {
        let is_declared = |&sort: &SortId| matches!(self.sort_kind(sort), SortKind::Declared(_));
        self.subterms(&[term], |_| true).into_iter().any(|part| match self.op(part) {
            Op::Element(_) => true,
            // A run of elements is held as its first and last rank.
            Op::TheoryValue(_) if !self.args(part).is_empty() => {
                self.sorts_within([self.sort(part)]).iter().any(is_declared)
            }
            _ => false,
        })
    }
}
