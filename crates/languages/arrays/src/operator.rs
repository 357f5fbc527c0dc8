//! The sort and the operators.

use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

/// The head of an array term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// The element of an array at an index.
    Select,
    /// An array with one element replaced.
    Store,
    /// The array that has one element everywhere.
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
#[easy_ext::ext(ArrayTerms)]
pub impl Terms {
    /// The operator at the head of a term, if it is one of these.
    fn array_op(&self, term: TermId) -> Option<Operator> {
        self.head_in(TheoryId::ARRAYS, term).map(Operator::from_symbol)
    }

    /// The index and element sorts, if the sort is an array.
    fn array_parts(&self, sort: SortId) -> Option<(SortId, SortId)> {
        let &[index, element] = self.sort_params(sort) else { return None };
        self.sort_head_in(TheoryId::ARRAYS, sort).map(|_| (index, element))
    }

    /// The sort `(Array index element)`.
    fn array_sort(&mut self, index: SortId, element: SortId) -> SortId {
        self.mk_sort(SortKind::Theory(TheoryId::ARRAYS.symbol(0, 0)), &[index, element])
    }

    /// Applies an operator whose result has this sort.
    fn mk_array(&mut self, operator: Operator, sort: SortId, args: &[TermId]) -> TermId {
        self.mk(Op::Theory(TheoryId::ARRAYS.symbol(operator as u8, 0)), sort, args)
    }

    /// The element at an index, or at the unnamed ones.
    fn read(&mut self, array: TermId, index: Option<TermId>) -> TermId {
        let element = self.sort_params(self.sort(array))[1];
        match index {
            Some(index) => self.mk_array(Operator::Select, element, &[array, index]),
            None => self.mk_array(Operator::Unnamed, element, &[array]),
        }
    }

    /// `(store array index element)`.
    fn store(&mut self, array: TermId, index: TermId, element: TermId) -> TermId {
        self.mk_array(Operator::Store, self.sort(array), &[array, index, element])
    }

    /// `((as const sort) element)`.
    fn constant(&mut self, sort: SortId, element: TermId) -> TermId {
        self.mk_array(Operator::Constant, sort, &[element])
    }
}
