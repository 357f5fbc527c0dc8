//! The sorts and the operators. The other operators of the language are read as terms over these.

use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

/// The sort constructors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Sequences over any sort.
    Seq,
    /// Sequences of characters.
    String,
    /// The characters, which users cannot name.
    Character,
}

/// The head of a term over sequences or strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// Any number of parts; none is the empty sequence.
    Concat,
    /// The sequence of one element.
    Unit,
    /// The number of elements.
    Length,
    /// The element at a position. It is unspecified out of range.
    Nth,
    /// The part that starts at a position and has at most a given length.
    Extract,
    /// A sequence with another written over it from a position on.
    Update,
    /// The first position, from a given one, at which a part occurs, or -1.
    IndexOf,
    /// A sequence with the first occurrence of a part replaced.
    Replace,
    /// How often an element is in a sequence. Only lemmas use it.
    Count,
}

impl Operator {
    pub(crate) fn from_symbol(symbol: TheorySymbol) -> Self {
        use Operator::*;
        [Concat, Unit, Length, Nth, Extract, Update, IndexOf, Replace, Count]
            [usize::from(symbol.code)]
    }
}

/// Makes and reads this theory's terms.
#[easy_ext::ext(SequenceTerms)]
pub impl Terms {
    /// The operator at the head of a term, if it is one of these.
    fn seq_op(&self, term: TermId) -> Option<Operator> {
        self.head_in(TheoryId::SEQUENCES, term).map(Operator::from_symbol)
    }

    /// The kind of a sort, if it is one of these.
    fn seq_kind(&self, sort: SortId) -> Option<Kind> {
        let symbol = self.sort_head_in(TheoryId::SEQUENCES, sort)?;
        Some([Kind::Seq, Kind::String, Kind::Character][usize::from(symbol.code)])
    }

    /// Applies a sort constructor. Only `Seq` has a parameter.
    fn seq_sort(&mut self, kind: Kind, params: &[SortId]) -> SortId {
        self.mk_sort(SortKind::Theory(TheoryId::SEQUENCES.symbol(kind as u8, 0)), params)
    }

    /// Whether a term is a sequence or a string.
    fn is_sequence(&self, term: TermId) -> bool {
        matches!(self.seq_kind(self.sort(term)), Some(Kind::Seq | Kind::String))
    }

    /// Whether the term is a string literal, the one kind of sequence value that the search meets.
    fn is_string_value(&self, term: TermId) -> bool {
        self.is_value(term) && self.seq_kind(self.sort(term)) == Some(Kind::String)
    }

    /// The sort of the elements.
    fn element_sort(&mut self, sequence: SortId) -> SortId {
        self.sort_params(sequence)
            .first()
            .copied()
            .unwrap_or_else(|| self.seq_sort(Kind::Character, &[]))
    }

    /// An operator other than `Unit`, on at least one argument.
    fn mk_seq(&mut self, operator: Operator, args: &[TermId]) -> TermId {
        let sort = match operator {
            Operator::Length | Operator::IndexOf | Operator::Count => SortId::INT,
            Operator::Nth => self.element_sort(self.sort(args[0])),
            _ => self.sort(args[0]),
        };
        self.mk(Op::Theory(TheoryId::SEQUENCES.symbol(operator as u8, 0)), sort, args)
    }

    /// The sequence of this sort that has one element.
    fn unit(&mut self, sort: SortId, element: TermId) -> TermId {
        self.mk(Op::Theory(TheoryId::SEQUENCES.symbol(Operator::Unit as u8, 0)), sort, &[element])
    }

    /// The concatenation of any number of parts.
    fn concat(&mut self, sort: SortId, parts: &[TermId]) -> TermId {
        match parts {
            [] if self.seq_kind(sort) == Some(Kind::String) => self.default_value(sort),
            [only] => *only,
            _ => self.mk(
                Op::Theory(TheoryId::SEQUENCES.symbol(Operator::Concat as u8, 0)),
                sort,
                parts,
            ),
        }
    }

    /// The formula that `part` occurs in `whole`.
    fn contains(&mut self, whole: TermId, part: TermId) -> TermId {
        let zero = self.int(0);
        let position = self.mk_seq(Operator::IndexOf, &[whole, part, zero]);
        self.le(zero, position)
    }
}
