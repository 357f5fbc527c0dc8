//! The operators that terms are built from.

use crate::{ConstructorId, FunctionId, handle};

handle! {
    /// An interned number.
    NumberId
}
handle! {
    /// A bound variable or a parameter.
    VariableId
}

impl VariableId {
    /// The standard variables, which lambdas bind, have handles from here on and belong to no scope.
    const FIRST_STANDARD: u32 = 1 << 31;

    pub(crate) fn standard(position: u32) -> Self {
        Self(Self::FIRST_STANDARD + position)
    }

    /// The position among the standard variables, if this is one.
    pub fn standard_position(self) -> Option<u32> {
        self.0.checked_sub(Self::FIRST_STANDARD)
    }
}

/// A registered [`Signature`](crate::Signature).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheoryId(pub(crate) u8);

impl TheoryId {
    /// `Int`, `Real` and the numeric operators.
    pub const ARITHMETIC: Self = Self(0);
    /// Constructors, selectors and testers.
    pub const DATATYPES: Self = Self(1);
    /// Fixed-width bit-vectors.
    pub const BIT_VECTORS: Self = Self(2);
    /// Arrays.
    pub const ARRAYS: Self = Self(3);
    /// The suffixes, lengths and contents of lists.
    pub const SUBLISTS: Self = Self(4);
    /// Sets and multisets.
    pub const COLLECTIONS: Self = Self(5);
    /// Sequences and strings.
    pub const SEQUENCES: Self = Self(6);
    /// Bridging functions.
    pub const BRIDGES: Self = Self(7);
    /// Other signatures are numbered from here, in order of registration.
    pub(crate) const FIXED: usize = 8;

    /// One of this theory's operators, values or sort constructors.
    pub fn symbol(self, code: u8, index: u32) -> TheorySymbol {
        TheorySymbol { theory: self, code, index }
    }

    /// The position among the registered signatures.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// An operator or sort constructor that a theory brings. Only that theory reads `code` and `index`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TheorySymbol {
    /// The owner.
    pub theory: TheoryId,
    /// Which of the owner's symbols this is.
    pub code: u8,
    /// Room for an index, such as a width or the handle of a number.
    pub index: u32,
}

/// The head of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Op {
    /// The value `true`.
    True,
    /// The value `false`.
    False,
    /// Negation.
    Not,
    /// Conjunction of two or more formulas.
    And,
    /// Disjunction of two or more formulas.
    Or,
    /// Equality of exactly two terms of one sort, `Bool` included.
    Eq,
    /// Pairwise disequality.
    Distinct,
    /// If-then-else, of any sort.
    Ite,
    /// A declared, internal or recursively defined function; a constant has no arguments.
    Apply(FunctionId),
    /// A bound variable or a parameter.
    Variable(VariableId),
    /// Universal quantifier. The arguments are this many variables, the body, then any patterns.
    Forall(u32),
    /// Existential quantifier, laid out like [`Op::Forall`].
    Exists(u32),
    /// A function. The arguments are its parameters and then its body. It can stand only as an
    /// argument of an operator that takes a function, such as a map over arrays.
    Lambda,
    /// A trigger of a quantifier: its arguments must all match.
    Pattern,
    /// The value with this number in an uninterpreted sort.
    Element(NumberId),
    /// An `Int` or `Real` value.
    Number(NumberId),
    /// Sum of terms of the result's sort.
    Add,
    /// Product of terms of the result's sort.
    Mul,
    /// `a <= b`, the only comparison: `a < b` is `not (b <= a)`.
    Le,
    /// Real division of two terms.
    Div,
    /// Euclidean integer division of two terms.
    IntDiv,
    /// Euclidean remainder of two terms.
    Mod,
    /// An integer as a real.
    ToReal,
    /// The floor of a real.
    ToInt,
    /// A datatype constructor.
    Construct(ConstructorId),
    /// The selector of a constructor's field at this position.
    Select(ConstructorId, u16),
    /// The tester of a constructor.
    Test(ConstructorId),
    /// An operator of a theory.
    Theory(TheorySymbol),
    /// A theory's value. It must be canonical, and its arguments must be values.
    TheoryValue(TheorySymbol),
}

impl Op {
    /// The theory whose rules rewrite and evaluate this operator.
    pub fn theory(self) -> Option<TheoryId> {
        use Op::*;
        match self {
            Number(_) | Add | Mul | Le | Div | IntDiv | Mod | ToReal | ToInt => {
                Some(TheoryId::ARITHMETIC)
            }
            Construct(_) | Select(..) | Test(_) => Some(TheoryId::DATATYPES),
            Theory(symbol) | TheoryValue(symbol) => Some(symbol.theory),
            _ => None,
        }
    }

    /// Whether this is `forall` or `exists`.
    pub fn is_quantifier(self) -> bool {
        matches!(self, Op::Forall(_) | Op::Exists(_))
    }

    /// Whether this is a quantifier or a lambda, whose subterms may mean nothing outside it.
    #[inline]
    pub fn is_binder(self) -> bool {
        matches!(self, Op::Forall(_) | Op::Exists(_) | Op::Lambda)
    }

    /// How many variables a binder with this many arguments has.
    pub(crate) fn bound_count(self, arity: usize) -> Option<usize> {
        match self {
            Op::Forall(count) | Op::Exists(count) => Some(count as usize),
            Op::Lambda => Some(arity - 1),
            _ => None,
        }
    }
}
