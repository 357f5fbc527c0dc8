//! Bit-vectors, bit by bit. A *word* is a value, or `bits` applied to a formula for each bit, the lowest first.

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::word::{from_bits, to_bits};
use bough_lang_bitvec::{BitVectorTerms, GateKind, lowest_bit};
use bough_term::{Op, TermId};

use super::circuits::{Word, is_constant};
use super::{Builder, Clause, axioms};
use crate::Literal;

axioms! {
    BITS = "bits" by bits;
    BIT = "bit" by bit;
    BLAST = "blast" by blast;
    GATE = "gate" by gate;
    BVITE = "bvite" by bvite;
}

impl Builder<'_> {
    fn read_word(&self, word: TermId) -> Option<Word> {
        if let Some(value) = self.as_bv(word) {
            let bits = to_bits(value, self.width(word));
            return Some(bits.into_iter().map(|bit| Literal::TRUE.signed(bit)).collect());
        }
        let bits = self.args(word).iter().map(|&bit| Literal::of(self, bit));
        (self.bv_op(word)? == Bits).then(|| bits.collect())
    }

    fn write_word(&mut self, bits: &[Literal]) -> TermId {
        if bits.iter().all(|&bit| is_constant(bit)) {
            let values: Vec<bool> = bits.iter().map(|bit| bit.is_positive).collect();
            return self.bv(&from_bits(&values), bits.len() as u32);
        }
        let formulas: Vec<TermId> = bits.iter().map(|bit| bit.formula(self)).collect();
        let sort = self.bv_sort(bits.len() as u32);
        self.mk_bv(Bits, sort, &formulas)
    }

    /// What the circuit of an operator gives on two words. One operand counts as both.
    fn circuit(&mut self, term: TermId, a: &[Literal], b: &[Literal]) -> Option<Word> {
        let (width, lowest) = (self.width(term) as usize, lowest_bit(self.op(term)) as usize);
        let (pairs, first) = (a.iter().zip(b), Literal::of(self, self.arg(term, 0)));
        Some(match self.bv_op(term)? {
            Not => a.iter().map(|&bit| !bit).collect(),
            And => pairs.map(|(&x, &y)| self.both(x, y)).collect(),
            Or => pairs.map(|(&x, &y)| self.either(x, y)).collect(),
            Xor => pairs.map(|(&x, &y)| self.xor(x, y)).collect(),
            Mux => pairs.map(|(&x, &y)| self.mux(first, x, y)).collect(),
            operator @ (Add | Sub) => self.add(a, b, operator == Sub).0,
            Mul => self.multiply(a, b)?,
            Udiv => self.divide(a, b)?.0,
            Urem => self.divide(a, b)?.1,
            operator @ (Shl | Lshr | Ashr) => self.shift(operator, a, b),
            Concat => [b, a].concat(),
            Extract => a.get(lowest..lowest + width)?.to_vec(),
            SignExtend => (0..width).map(|at| a[at.min(a.len() - 1)]).collect(),
            operator @ (Ule | Sle) => vec![self.at_most(a, b, operator == Sle)],
            ToNat | FromInt | Bit | Bits | Gate => return None,
        })
    }
}

/// For a bit-vector `t`: `t = (bits ((_ bit 0) t) ((_ bit 1) t) ...)`.
fn bits(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let width = cx.sort_width(cx.sort(term))?;
    let bits: Word =
        (0..width).map(|at| Literal { atom: cx.bit(term, at), is_positive: true }).collect();
    let word = cx.write_word(&bits);
    Some(vec![cx.eq(term, word)])
}

/// For `b = ((_ bit i) t)` and a word `w`: `t ≠ w ∨ b = w[i]`.
fn bit(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[bit, word] = args else { return None };
    let (Bit, &[whole]) = (cx.bv_op(bit)?, cx.args(bit)) else { return None };
    if cx.sort(whole) != cx.sort(word) {
        return None;
    }
    let found = cx.read_word(word)?.get(lowest_bit(cx.op(bit)) as usize)?.formula(cx);
    Some(vec![cx.neq(whole, word), cx.eq(bit, found)])
}

/// An operator or an equality on words equals what its circuit gives.
fn blast(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let operands = cx.args(term).get(usize::from(cx.bv_op(term) == Some(Mux))..)?;
    let (a, b) = (cx.read_word(*operands.first()?)?, cx.read_word(*operands.last()?)?);
    let result = if cx.op(term) == Op::Eq {
        let agree = |(&x, &y)| (!cx.xor(x, y)).formula(cx);
        let agreements: Vec<TermId> = a.iter().zip(&b).map(agree).collect();
        cx.and(&agreements)
    } else {
        let bits = cx.circuit(term, &a, &b)?;
        if cx.width(term) > 0 { cx.write_word(&bits) } else { bits[0].formula(cx) }
    };
    Some(vec![cx.eq(term, result)])
}

/// For a gate and some formulas: their disjunction, if it holds in each row of the gate's truth table.
fn gate(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&gate, clause) = args.split_first()?;
    let (kind, inputs) = (cx.gate_kind(gate)?, cx.args(gate));
    for row in 0..1 << inputs.len() {
        let [a, b, c] = [0, 1, 2].map(|at| row >> at & 1 == 1);
        let output = match kind {
            GateKind::And => a && b,
            GateKind::Xor => a != b,
            GateKind::Mux => a && b || !a && c,
            GateKind::Majority => a && b || a && c || b && c,
        };
        let is_true = |&formula: &TermId| {
            let mut values = inputs.iter().zip([a, b, c]).chain([(&gate, output)]);
            values.any(|(&it, value)| Literal::of(cx, it).signed(value) == Literal::of(cx, formula))
        };
        clause.iter().any(is_true).then_some(())?;
    }
    clause.iter().all(|&it| cx.sort(it) == cx.sort(gate)).then(|| clause.to_vec())
}

/// `(bvite c a b) = (ite c a b)`.
fn bvite(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let (Mux, &[test, then, otherwise]) = (cx.bv_op(term)?, cx.args(term)) else { return None };
    let ite = cx.ite(test, then, otherwise);
    Some(vec![cx.eq(term, ite)])
}
