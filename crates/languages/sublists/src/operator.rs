//! The operators, the datatypes that they apply to, and shorthands for terms over them.

use bough_lang_collections::{CollectionTerms, Kind, Operator as Set};
use bough_term::{ConstructorId, Op, SortId, TermId, Terms, TheoryId};

/// The head of a term over lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Whether the first list is a suffix of the second.
    Suffix,
    /// The greatest common suffix.
    Gcs,
    /// The number of elements.
    Length,
    /// The set of all suffixes, the list itself included.
    Suffixes,
    /// The set of elements.
    Content,
    /// The set of the first elements of a set of lists.
    Heads,
    /// The heads of the suffixes of the second list that are no suffixes of the first. Not for users.
    Between,
    /// `Heads` of a set that the theory has cut out itself, and does not cut further. Not for users.
    CellHeads,
}

use Operator::*;

pub(crate) const OPERATORS: [Operator; 8] =
    [Suffix, Gcs, Length, Suffixes, Content, Heads, Between, CellHeads];

/// The names of the operators that users can write, in the order of [`OPERATORS`].
pub(crate) const NAMES: [&str; 6] =
    ["list.suffix", "list.gcs", "list.length", "list.suffixes", "list.content", "list.heads"];

/// A datatype with one constant, and one constructor of an element and a list in either order.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The sort of the lists.
    pub sort: SortId,
    /// The sort of their elements.
    pub element: SortId,
    nil: ConstructorId,
    cons: ConstructorId,
    tail_at: usize,
}

impl Shape {
    /// The shape of a sort, if it is a list.
    pub fn of(terms: &Terms, sort: SortId) -> Option<Self> {
        let &[a, b] = terms.constructors_of(sort) else { return None };
        let (nil, cons) = if terms.field_sorts(sort, a).is_empty() { (a, b) } else { (b, a) };
        let ([], &[first, second]) = (terms.field_sorts(sort, nil), terms.field_sorts(sort, cons))
        else {
            return None;
        };
        let (element, tail_at) = if second == sort { (first, 1) } else { (second, 0) };
        ((first == sort) != (second == sort)).then_some(Self { sort, element, nil, cons, tail_at })
    }

    /// The shape of a term that has passed an operator's sort check.
    pub fn of_list(terms: &Terms, list: TermId) -> Self {
        Self::of(terms, terms.sort(list)).expect("the operators take only lists")
    }

    /// The shape of the members of a set that has passed an operator's sort check.
    pub fn of_members(terms: &Terms, set: TermId) -> Self {
        Self::of(terms, terms.sort_params(terms.sort(set))[0]).expect("heads are taken of lists")
    }

    /// The empty list.
    pub fn nil(self, terms: &mut Terms) -> TermId {
        terms.construct(self.sort, self.nil, &[])
    }

    /// The list with this head and tail.
    pub fn cons(self, terms: &mut Terms, head: TermId, tail: TermId) -> TermId {
        let fields = if self.tail_at == 1 { [head, tail] } else { [tail, head] };
        terms.construct(self.sort, self.cons, &fields)
    }

    /// Whether the term is written as the empty list.
    pub fn is_nil(self, terms: &Terms, list: TermId) -> bool {
        terms.op(list) == Op::Construct(self.nil)
    }

    /// The head and the tail, if the term is written with them.
    pub fn split(self, terms: &Terms, list: TermId) -> Option<(TermId, TermId)> {
        (terms.op(list) == Op::Construct(self.cons))
            .then(|| (terms.arg(list, 1 - self.tail_at), terms.arg(list, self.tail_at)))
    }
}

/// Makes and reads this theory's terms, and the terms of sets that it speaks in.
#[easy_ext::ext(ListTerms)]
pub impl Terms {
    /// The operator at the head of a term, if it is one of these.
    fn list_op(&self, term: TermId) -> Option<Operator> {
        OPERATORS.get(usize::from(self.head_in(TheoryId::SUBLISTS, term)?.code)).copied()
    }

    /// Applies an operator. One that commutes gets its arguments in order.
    fn list(&mut self, operator: Operator, args: &[TermId]) -> TermId {
        match *args {
            [a, b] if operator == Gcs => self.list_as_written(operator, &[a.min(b), a.max(b)]),
            _ => self.list_as_written(operator, args),
        }
    }

    /// Applies an operator to arguments that keep their order, so that the term is the same in every store.
    fn list_as_written(&mut self, operator: Operator, args: &[TermId]) -> TermId {
        let sort = match operator {
            Suffix => SortId::BOOL,
            Length => SortId::INT,
            Gcs => self.sort(args[0]),
            Suffixes => self.set_sort(self.sort(args[0])),
            Content | Between => self.set_sort(Shape::of_list(self, args[0]).element),
            Heads | CellHeads => self.set_sort(Shape::of_members(self, args[0]).element),
        };
        self.mk(Op::Theory(TheoryId::SUBLISTS.symbol(operator as u8, 0)), sort, args)
    }

    /// The sort `(Set element)`.
    fn set_sort(&mut self, element: SortId) -> SortId {
        self.collection_sort(Kind::Set, element)
    }

    /// The union of any number of sets of `element`, as a balanced term.
    fn union(&mut self, element: SortId, parts: &[TermId]) -> TermId {
        match parts {
            [] => {
                let sort = self.set_sort(element);
                self.mk_collection(Set::Empty, sort, &[])
            }
            [only] => *only,
            _ => {
                let (left, right) = parts.split_at(parts.len() / 2);
                let halves = [self.union(element, left), self.union(element, right)];
                self.collection(Set::Union, &halves)
            }
        }
    }

    /// An equality that is `true` itself if both sides are one term.
    fn same(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b { TermId::TRUE } else { self.eq(a, b) }
    }

    /// The two bounds that make integers equal. Unlike an equality, they need no node.
    fn bounds(&mut self, a: TermId, b: TermId) -> [TermId; 2] {
        [self.le(a, b), self.le(b, a)]
    }

    /// An integer plus 1.
    fn successor(&mut self, integer: TermId) -> TermId {
        let one = self.int(1);
        self.sum(SortId::INT, &[integer, one])
    }
}
