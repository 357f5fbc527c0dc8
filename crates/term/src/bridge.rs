//! Bridging functions: homomorphisms out of a sequence, a multiset or a set.
//!
//! The arguments of an application are the container and then the three cases, each as a lambda. So a
//! traversal that meets the application also meets every symbol that its value depends on.

use crate::{Op, TermId, Terms, TheoryId, TheorySymbol};

/// A function given by its value on the empty container, on one element, and on two joined containers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bridge {
    /// A variable of the source sort, which has the function's name.
    pub source: TermId,
    /// The value on the empty container.
    pub empty: TermId,
    /// The lambda from an element to the value on it alone.
    pub unit: TermId,
    /// The lambda from the values on two containers to the value on their join.
    pub combine: TermId,
}

impl Bridge {
    /// The bridge that an operator applies when it has these arguments, if it does.
    pub fn of_application(terms: &Terms, symbol: TheorySymbol, args: &[TermId]) -> Option<Self> {
        let (TheoryId::BRIDGES, &[_, empty, unit, combine]) = (symbol.theory, args) else {
            return None;
        };
        let source = terms.term_at(symbol.index as usize);
        Some(Self { source, empty: terms.binder(empty)?.1, unit, combine })
    }

    /// The bridge at the head of a term, if there is one.
    pub fn of(terms: &Terms, term: TermId) -> Option<Self> {
        let Op::Theory(symbol) = terms.op(term) else { return None };
        Self::of_application(terms, symbol, terms.args(term))
    }

    /// The function's name.
    pub fn name(self, terms: &Terms) -> String {
        match terms.op(self.source) {
            Op::Variable(name) => terms.variable_name(name).into_owned(),
            _ => String::new(),
        }
    }

    /// The function applied to a container. Its theory must be registered.
    pub fn apply(self, terms: &mut Terms, container: TermId) -> TermId {
        let symbol = TheoryId::BRIDGES.symbol(0, self.source.0);
        let args = [container, terms.lambda(&[], self.empty), self.unit, self.combine];
        terms.mk(Op::Theory(symbol), terms.sort(self.empty), &args)
    }

    /// The value on one element.
    pub fn unit_at(self, terms: &mut Terms, element: TermId) -> TermId {
        terms.beta_reduce(self.unit, &[element])
    }

    /// The value on two joined containers that have these values.
    pub fn combined(self, terms: &mut Terms, left: TermId, right: TermId) -> TermId {
        terms.beta_reduce(self.combine, &[left, right])
    }
}
