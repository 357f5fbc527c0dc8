//! Traversal and substitution, without recursion.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Op, TermId, TermList, Terms};

/// A map from terms to the terms that replace them.
pub type Substitution = FxHashMap<TermId, TermId>;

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

    /// Whether an element of an uninterpreted sort occurs in the term. Such a term must not go into a
    /// lemma: different elements are unequal, so it would claim that the sort has that many.
    pub fn mentions_element(&self, term: TermId) -> bool {
        self.subterms(&[term], |_| true)
            .into_iter()
            .any(|part| matches!(self.op(part), Op::Element(_)))
    }

    /// Replaces free variables by terms, all at once.
    ///
    /// Nothing is captured, because a binder's variables are free only inside it. A binder can be
    /// nested in itself, as when a macro is its own argument; the inner one then shadows.
    pub fn instantiate(
        &mut self,
        term: TermId,
        variables: &[TermId],
        arguments: &[TermId],
    ) -> TermId {
        let done = variables.iter().copied().zip(arguments.iter().copied()).collect();
        self.transform(term, done, |terms, term| {
            if !terms.has_variable(term) {
                return Some(term);
            }
            let (bound, _) = terms.binder(term)?;
            let shadowed = |variable: &TermId| bound.contains(variable);
            if !variables.iter().any(shadowed) {
                return None;
            }
            let (variables, arguments): (Vec<TermId>, Vec<TermId>) =
                variables.iter().zip(arguments).filter(|(v, _)| !shadowed(v)).unzip();
            Some(terms.instantiate(term, &variables, &arguments))
        })
    }

    /// Replaces subterms, outermost first, and does not look inside what it puts in.
    pub fn replace(&mut self, term: TermId, substitution: Substitution) -> TermId {
        self.transform(term, substitution, |terms, term| {
            terms.args(term).is_empty().then_some(term)
        })
    }

    /// Rebuilds `root` on new arguments, but where `done` or `shortcut` already gives the result.
    fn transform(
        &mut self,
        root: TermId,
        mut done: Substitution,
        mut shortcut: impl FnMut(&mut Self, TermId) -> Option<TermId>,
    ) -> TermId {
        let mut stack = vec![(root, false)];
        while let Some((term, expanded)) = stack.pop() {
            if expanded {
                let args: TermList = self.args(term).iter().map(|arg| done[arg]).collect();
                let result = self.with_args(term, &args);
                done.insert(term, result);
            } else if let Some(result) = done.get(&term).copied().or_else(|| shortcut(self, term)) {
                done.insert(term, result);
            } else {
                stack.push((term, true));
                stack.extend(self.args(term).iter().rev().map(|&arg| (arg, false)));
            }
        }
        done[&root]
    }
}
