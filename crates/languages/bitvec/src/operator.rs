//! The operators that terms hold. The reader writes all others in terms of these.

use bough_num::Rational;
use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId, TheorySymbol};

use crate::word::wrap;

/// The head of a bit-vector term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`OPERATORS` gives the SMT-LIB name of each")]
pub enum Operator {
    Not,
    And,
    Or,
    Xor,
    Add,
    Mul,
    Udiv,
    Urem,
    Shl,
    Lshr,
    Ashr,
    Concat,
    /// The symbol's index is the lowest bit taken; the sort says how many are.
    Extract,
    SignExtend,
    Ule,
    Sle,
    ToNat,
    FromInt,
    /// Made only by the rewrites, to save the adder of a negation.
    Sub,
    /// An `ite` that is a circuit and not a case split. Made only by the rewrites.
    Mux,
    /// The formula that one bit is 1. The symbol's index is its position. Only proofs have this and the next two.
    Bit,
    /// The bit-vector with these formulas as its bits, the lowest first.
    Bits,
    /// A gate on formulas. The symbol's index is its [`GateKind`].
    Gate,
}

/// The gates that circuits are made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GateKind {
    /// Both of two inputs.
    And,
    /// One of two inputs.
    Xor,
    /// The second input if the first holds, and otherwise the third.
    Mux,
    /// At least two of three inputs.
    Majority,
}

impl GateKind {
    pub(crate) fn from_symbol(symbol: TheorySymbol) -> Self {
        [Self::And, Self::Xor, Self::Mux, Self::Majority][symbol.index as usize]
    }

    /// What it gives on these inputs.
    pub fn output(self, inputs: &[bool]) -> bool {
        let count = inputs.iter().filter(|&&input| input).count();
        match self {
            Self::And | Self::Majority => count >= 2,
            Self::Xor => count == 1,
            Self::Mux => inputs[if inputs[0] { 1 } else { 2 }],
        }
    }
}

use Operator::*;

pub(crate) const OPERATORS: [(Operator, &str); 23] = [
    (Not, "bvnot"),
    (And, "bvand"),
    (Or, "bvor"),
    (Xor, "bvxor"),
    (Add, "bvadd"),
    (Mul, "bvmul"),
    (Udiv, "bvudiv"),
    (Urem, "bvurem"),
    (Shl, "bvshl"),
    (Lshr, "bvlshr"),
    (Ashr, "bvashr"),
    (Concat, "concat"),
    (Extract, "extract"),
    (SignExtend, "sign_extend"),
    (Ule, "bvule"),
    (Sle, "bvsle"),
    (ToNat, "ubv_to_int"),
    (FromInt, "int_to_bv"),
    (Sub, "bvsub"),
    (Mux, "ite"),
    (Bit, "bit"),
    (Bits, "bits"),
    (Gate, "gate"),
];

impl Operator {
    pub(crate) fn from_symbol(symbol: TheorySymbol) -> Self {
        OPERATORS[usize::from(symbol.code)].0
    }
}

/// The lowest bit that an extraction takes.
pub fn lowest_bit(op: Op) -> u32 {
    if let Op::Theory(symbol) = op { symbol.index } else { 0 }
}

/// Makes and reads this theory's terms.
#[easy_ext::ext(BitVectorTerms)]
pub impl Terms {
    /// The width of a sort, if it is a bit-vector.
    fn sort_width(&self, sort: SortId) -> Option<u32> {
        self.sort_head_in(TheoryId::BIT_VECTORS, sort).map(|symbol| symbol.index)
    }

    /// The sort `(_ BitVec width)`.
    fn bv_sort(&mut self, width: u32) -> SortId {
        self.mk_sort(SortKind::Theory(TheoryId::BIT_VECTORS.symbol(0, width)), &[])
    }

    /// The width of a term, or 0 if it is no bit-vector.
    fn width(&self, term: TermId) -> u32 {
        self.sort_width(self.sort(term)).unwrap_or(0)
    }

    /// The operator at the head of a term, if it is one of these.
    fn bv_op(&self, term: TermId) -> Option<Operator> {
        self.head_in(TheoryId::BIT_VECTORS, term).map(Operator::from_symbol)
    }

    /// The unsigned number of a bit-vector value.
    fn as_bv(&self, term: TermId) -> Option<&Rational> {
        let Op::TheoryValue(symbol) = self.op(term) else { return None };
        (self.width(term) > 0).then(|| self.number_at(symbol.index as usize))
    }

    /// A number modulo 2^width.
    fn bv(&mut self, number: &Rational, width: u32) -> TermId {
        let (index, sort) =
            (self.intern_number(wrap(number, width)).index() as u32, self.bv_sort(width));
        self.mk(Op::TheoryValue(TheoryId::BIT_VECTORS.symbol(0, index)), sort, &[])
    }

    /// Applies an operator whose result has this sort.
    fn mk_bv(&mut self, operator: Operator, sort: SortId, args: &[TermId]) -> TermId {
        self.mk(Op::Theory(TheoryId::BIT_VECTORS.symbol(operator as u8, 0)), sort, args)
    }

    /// Applies an operator to two bit-vectors.
    fn binary(&mut self, operator: Operator, a: TermId, b: TermId) -> TermId {
        let sort = match operator {
            Ule | Sle => SortId::BOOL,
            Concat => self.bv_sort(self.width(a) + self.width(b)),
            _ => self.sort(a),
        };
        self.mk_bv(operator, sort, &[a, b])
    }

    /// `bvnot`.
    fn invert(&mut self, a: TermId) -> TermId {
        self.mk_bv(Not, self.sort(a), &[a])
    }

    /// `bvneg`, as a product with -1.
    fn negate(&mut self, a: TermId) -> TermId {
        let minus_one = self.bv(&-Rational::ONE, self.width(a));
        self.binary(Mul, minus_one, a)
    }

    /// `width` bits, from position `lowest` upwards.
    fn extract(&mut self, a: TermId, lowest: u32, width: u32) -> TermId {
        let sort = self.bv_sort(width);
        if width == self.width(a) {
            a
        } else {
            self.mk(Op::Theory(TheoryId::BIT_VECTORS.symbol(Extract as u8, lowest)), sort, &[a])
        }
    }

    /// Adds `extra` high bits: copies of the sign, or zeros.
    fn extend(&mut self, a: TermId, extra: u32, is_signed: bool) -> TermId {
        if extra == 0 {
            return a;
        }
        let (sort, zeros) = (self.bv_sort(self.width(a) + extra), self.bv(&Rational::ZERO, extra));
        if is_signed { self.mk_bv(SignExtend, sort, &[a]) } else { self.binary(Concat, zeros, a) }
    }

    /// A bit, as proofs name it.
    fn bit(&mut self, a: TermId, position: u32) -> TermId {
        self.mk(Op::Theory(TheoryId::BIT_VECTORS.symbol(Bit as u8, position)), SortId::BOOL, &[a])
    }

    /// A gate. Inputs whose order does not matter are put in the order of their handles.
    fn gate(&mut self, kind: GateKind, inputs: &[TermId]) -> TermId {
        let mut inputs = bough_term::TermList::from_slice(inputs);
        if kind != GateKind::Mux {
            inputs.sort_unstable();
        }
        let symbol = TheoryId::BIT_VECTORS.symbol(Gate as u8, kind as u32);
        self.mk(Op::Theory(symbol), SortId::BOOL, &inputs)
    }

    /// The kind of a gate, if the term is one.
    fn gate_kind(&self, term: TermId) -> Option<GateKind> {
        let symbol = self.head_in(TheoryId::BIT_VECTORS, term)?;
        (Operator::from_symbol(symbol) == Gate).then(|| GateKind::from_symbol(symbol))
    }

    /// The formula that a bit is 1.
    fn has_bit(&mut self, a: TermId, position: u32) -> TermId {
        let (bit, one) = (self.extract(a, position, 1), self.bv(&Rational::ONE, 1));
        self.eq(bit, one)
    }
}
