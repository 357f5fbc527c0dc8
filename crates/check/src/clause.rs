//! Literals. A clause is a list of them, and says that one holds.

use bough_term::{Op, TermId, Terms};

/// A closed formula that does not start with `not`, or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal {
    /// The formula. It is never `false`, which is the negation of `true`.
    pub atom: TermId,
    /// Whether the literal is the formula itself.
    pub is_positive: bool,
}

impl Literal {
    /// The literal that always holds.
    pub const TRUE: Self = Self { atom: TermId::TRUE, is_positive: true };

    /// The literal that says what a formula does.
    pub fn of(terms: &Terms, formula: TermId) -> Self {
        let mut literal = Self { atom: formula, is_positive: true };
        while terms.op(literal.atom) == Op::Not {
            literal = Self { atom: terms.arg(literal.atom, 0), is_positive: !literal.is_positive };
        }
        if literal.atom == TermId::FALSE {
            Self::TRUE.signed(!literal.is_positive)
        } else {
            literal
        }
    }

    /// The literal itself if `keep`, and otherwise its negation.
    pub fn signed(self, keep: bool) -> Self {
        if keep { self } else { !self }
    }

    /// The literal as a formula.
    pub fn formula(self, terms: &mut Terms) -> TermId {
        if self.is_positive { self.atom } else { terms.not(self.atom) }
    }
}

impl std::ops::Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}
