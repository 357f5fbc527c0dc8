//! Bridging functions: homomorphisms out of a sequence, a multiset or a set.
//!
//! A definition is held as a term, whose handle is the index of the operator that applies it. So it
//! comes and goes with its scope like any other term.

use crate::{Op, SortId, TermId, Terms, TheorySymbol};

/// A function given by its value on the empty container, on one element, and on two joined containers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bridge {
    /// A variable of the source sort, which has the function's name.
    pub source: TermId,
    /// The value on the empty container.
    pub empty: TermId,
    /// The variable of `unit`.
    pub element: TermId,
    /// The value on one element.
    pub unit: TermId,
    /// The variables of `combine`.
    pub operands: [TermId; 2],
    /// The value on two joined containers, in terms of the values on each.
    pub combine: TermId,
}

impl Bridge {
    /// The name of the signature that evaluates and rewrites bridges.
    pub const THEORY: &str = "bridges";
    /// The code of the operator that applies one. No other theory may use it.
    pub(crate) const CODE: u8 = u8::MAX;

    /// The bridge that an operator applies, if it does.
    pub fn of_symbol(terms: &Terms, symbol: TheorySymbol) -> Option<Self> {
        let holder = (symbol.code == Self::CODE).then(|| terms.term_at(symbol.index as usize))?;
        let &[source, empty, element, unit, left, right, combine] = terms.args(holder) else {
            return None;
        };
        Some(Self { source, empty, element, unit, operands: [left, right], combine })
    }

    /// The bridge at the head of a term, if there is one.
    pub fn of(terms: &Terms, term: TermId) -> Option<Self> {
        if let Op::Theory(symbol) = terms.op(term) { Self::of_symbol(terms, symbol) } else { None }
    }

    /// The function's name.
    pub fn name(self, terms: &Terms) -> &str {
        if let Op::Variable(name) = terms.op(self.source) { terms.variable_name(name) } else { "" }
    }

    /// The function applied to a container. Its theory must be registered.
    pub fn apply(self, terms: &mut Terms, container: TermId) -> TermId {
        let Self { source, empty, element, unit, operands: [left, right], combine } = self;
        let holder = terms.mk(
            Op::Pattern,
            SortId::BOOL,
            &[source, empty, element, unit, left, right, combine],
        );
        let theory = terms.theory_named(Self::THEORY).expect("the theory of bridges is registered");
        let symbol = TheorySymbol { theory, code: Self::CODE, index: holder.0 };
        terms.mk(Op::Theory(symbol), terms.sort(empty), &[container])
    }

    /// The value on one element.
    pub fn unit_at(self, terms: &mut Terms, element: TermId) -> TermId {
        terms.instantiate(self.unit, &[self.element], &[element])
    }

    /// The value on two joined containers that have these values.
    pub fn combined(self, terms: &mut Terms, left: TermId, right: TermId) -> TermId {
        terms.instantiate(self.combine, &self.operands, &[left, right])
    }
}
