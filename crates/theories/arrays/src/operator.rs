//! The sort and the operators.

use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

pub(crate) const NAME: &str = "arrays";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Select,
    Store,
    Constant,
    /// A function applied at every index.
    Map,
    /// What an array holds at the indices that no term names. Only lemmas use it.
    Unnamed,
}

impl Operator {
    pub(crate) fn from_symbol(symbol: TheorySymbol) -> Self {
        use Operator::*;
        [Select, Store, Constant, Map, Unnamed][usize::from(symbol.code)]
    }
}

/// Makes and reads this theory's terms.
pub(crate) trait ArrayTerms {
    fn arrays(&self) -> TheoryId;
    fn operator(&self, term: TermId) -> Option<Operator>;
    /// The index and element sorts, if the sort is an array.
    fn array_parts(&self, sort: SortId) -> Option<(SortId, SortId)>;
    fn array_sort(&mut self, index: SortId, element: SortId) -> SortId;
    fn build(&mut self, operator: Operator, sort: SortId, args: &[TermId]) -> TermId;
    /// The element at an index, or at the unnamed ones.
    fn read(&mut self, array: TermId, index: Option<TermId>) -> TermId;
    fn store(&mut self, array: TermId, index: TermId, element: TermId) -> TermId;
    fn constant(&mut self, sort: SortId, element: TermId) -> TermId;
}

impl ArrayTerms for Terms {
    fn arrays(&self) -> TheoryId {
        self.theory_named(NAME).expect("the signature is registered before it is used")
    }

    fn operator(&self, term: TermId) -> Option<Operator> {
        self.head_in(NAME, term).map(Operator::from_symbol)
    }

    fn array_parts(&self, sort: SortId) -> Option<(SortId, SortId)> {
        let &[index, element] = self.sort_params(sort) else { return None };
        self.sort_head_in(NAME, sort).map(|_| (index, element))
    }

    fn array_sort(&mut self, index: SortId, element: SortId) -> SortId {
        self.mk_sort(
            SortKind::Theory(TheorySymbol { theory: self.arrays(), code: 0, index: 0 }),
            &[index, element],
        )
    }

    fn build(&mut self, operator: Operator, sort: SortId, args: &[TermId]) -> TermId {
        self.mk(
            Op::Theory(TheorySymbol { theory: self.arrays(), code: operator as u8, index: 0 }),
            sort,
            args,
        )
    }

    fn read(&mut self, array: TermId, index: Option<TermId>) -> TermId {
        let element = self.sort_params(self.sort(array))[1];
        match index {
            Some(index) => self.build(Operator::Select, element, &[array, index]),
            None => self.build(Operator::Unnamed, element, &[array]),
        }
    }

    fn store(&mut self, array: TermId, index: TermId, element: TermId) -> TermId {
        self.build(Operator::Store, self.sort(array), &[array, index, element])
    }

    fn constant(&mut self, sort: SortId, element: TermId) -> TermId {
        self.build(Operator::Constant, sort, &[element])
    }
}
