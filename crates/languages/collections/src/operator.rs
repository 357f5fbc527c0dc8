//! The operators, which sets and multisets share. The sort tells which is meant.

use bough_num::Rational;
use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

/// The two sort constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Finite sets.
    Set,
    /// Finite multisets.
    Bag,
}

/// The head of a term over sets or multisets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// No element.
    Empty,
    /// One element; for a multiset, with its count as a second argument.
    Single,
    /// Each element of a finite sort, once.
    Universe,
    /// The integers between two numerals, both included.
    Range,
    /// The greater count.
    Union,
    /// The smaller count.
    Inter,
    /// The difference of the counts, or 0.
    Minus,
    /// The sum of the counts.
    Sum,
    /// The first count, or 0 if the second is positive.
    Remove,
    /// 1 if the count is positive.
    SetOf,
    /// Of an element and a collection: whether it is in a set, or how often it is in a multiset.
    Amount,
    /// Whether no count of the first collection exceeds that of the second.
    Subset,
    /// The sum of all counts.
    Card,
    /// Some member. It is unspecified for an empty collection.
    Choose,
    /// Of a lambda and a collection: the elements that pass that test, with their counts. Only proofs have it.
    Filter,
}

use Operator::*;

const OPERATORS: [Operator; 15] = [
    Empty, Single, Universe, Range, Union, Inter, Minus, Sum, Remove, SetOf, Amount, Subset, Card,
    Choose, Filter,
];

impl Operator {
    pub(crate) fn from_symbol(symbol: TheorySymbol) -> Self {
        OPERATORS[usize::from(symbol.code)]
    }

    /// Whether it builds a collection from other collections.
    pub fn combines(self) -> bool {
        matches!(self, Union | Inter | Minus | Sum | Remove | SetOf)
    }

    /// Whether it builds a collection.
    pub fn builds(self) -> bool {
        self.combines() || matches!(self, Empty | Single | Universe | Range)
    }
}

/// Makes and reads this theory's terms.
#[easy_ext::ext(CollectionTerms)]
pub impl Terms {
    /// The operator at the head of a term, if it is one of these.
    fn collection_op(&self, term: TermId) -> Option<Operator> {
        self.head_in(TheoryId::COLLECTIONS, term).map(Operator::from_symbol)
    }

    /// The kind of a sort, if it is a set or a multiset.
    fn collection_kind(&self, sort: SortId) -> Option<Kind> {
        let symbol = self.sort_head_in(TheoryId::COLLECTIONS, sort)?;
        Some([Kind::Set, Kind::Bag][usize::from(symbol.code)])
    }

    /// Whether a sort is a multiset.
    fn is_bag(&self, sort: SortId) -> bool {
        self.collection_kind(sort) == Some(Kind::Bag)
    }

    /// The sort `(Set element)` or `(Bag element)`.
    fn collection_sort(&mut self, kind: Kind, element: SortId) -> SortId {
        self.mk_sort(SortKind::Theory(TheoryId::COLLECTIONS.symbol(kind as u8, 0)), &[element])
    }

    /// Applies an operator whose result has this sort.
    fn mk_collection(&mut self, operator: Operator, sort: SortId, args: &[TermId]) -> TermId {
        self.mk(Op::Theory(TheoryId::COLLECTIONS.symbol(operator as u8, 0)), sort, args)
    }

    /// Applies an operator that has arguments, from which the sort follows.
    fn collection(&mut self, operator: Operator, args: &[TermId]) -> TermId {
        let first = self.sort(args[0]);
        let sort = match operator {
            Single if args.len() == 2 => self.collection_sort(Kind::Bag, first),
            Single | Range => self.collection_sort(Kind::Set, first),
            Amount if self.is_bag(self.sort(args[1])) => SortId::INT,
            Amount | Subset => SortId::BOOL,
            Card => SortId::INT,
            Choose => self.sort_params(first)[0],
            _ => first,
        };
        self.mk_collection(operator, sort, args)
    }

    /// An operator that combines collections; those that commute get their arguments in order.
    fn combine(&mut self, operator: Operator, a: TermId, b: TermId) -> TermId {
        let args =
            if matches!(operator, Union | Inter | Sum) { [a.min(b), a.max(b)] } else { [a, b] };
        self.mk_collection(operator, self.sort(a), &args)
    }

    /// Membership in a set, or the count in a multiset.
    fn amount(&mut self, element: TermId, collection: TermId) -> TermId {
        self.collection(Amount, &[element, collection])
    }

    /// The cardinality.
    fn card(&mut self, collection: TermId) -> TermId {
        self.mk_collection(Card, SortId::INT, &[collection])
    }

    /// The formula that says of an amount that it is not zero.
    fn is_present(&mut self, amount: TermId) -> TermId {
        if self.sort(amount) == SortId::BOOL {
            return amount;
        }
        let zero = self.int(0);
        self.lt(zero, amount)
    }

    /// An amount as an integer.
    fn as_count(&mut self, amount: TermId) -> TermId {
        if self.sort(amount) == SortId::INT {
            return amount;
        }
        let (one, zero) = (self.int(1), self.int(0));
        self.ite(amount, one, zero)
    }

    /// The amount of an element that a collection of this sort has once, or not at all.
    fn fixed_amount(&mut self, sort: SortId, is_present: bool) -> TermId {
        if self.is_bag(sort) { self.int(u32::from(is_present)) } else { is_present.into() }
    }

    /// The least and the greatest member of a `set.range`.
    fn range_bounds(&self, term: TermId) -> Option<(Rational, Rational)> {
        let (Some(Range), &[first, last]) = (self.collection_op(term), self.args(term)) else {
            return None;
        };
        Some((self.as_number(first)?.clone(), self.as_number(last)?.clone()))
    }
}
