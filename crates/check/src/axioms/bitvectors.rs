//! Bit-vectors, bit by bit. A *word* is a value, or `bits` applied to a formula for each bit, the lowest first.

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::{BitVectorTerms, GateKind, lowest_bit};
use bough_term::{Op, TermId};
use rustc_hash::FxHashMap;

use super::circuits::{Word, constant, value};
use super::{Builder, Clause, axioms};
use crate::Literal;

axioms! {
    BITS = "bits" by bits;
    BIT = "bit" by bit;
    BLAST = "blast" by blast;
    SAME_BITS = "same-bits" by same_bits;
    GATE = "gate" by gate;
    BVITE = "bvite" by bvite;
}

impl Builder<'_> {
    fn read_word(&self, word: TermId) -> Option<Word> {
        if let Some(value) = self.as_bv(word) {
            return Some(constant(value, self.width(word) as usize));
        }
        let bits = self.args(word).iter().map(|&bit| Literal::of(self, bit));
        (self.bv_op(word)? == Bits).then(|| bits.collect())
    }

    fn own_bits(&mut self, term: TermId) -> Option<Word> {
        let width = self.sort_width(self.sort(term))?;
        Some((0..width).map(|at| Literal { atom: self.bit(term, at), is_positive: true }).collect())
    }

    /// The first and the last of the bit-vectors that an operator takes.
    fn operand_pair(&self, term: TermId) -> Option<[TermId; 2]> {
        let operands = self.args(term).get(usize::from(self.bv_op(term) == Some(Mux))..)?;
        Some([*operands.first()?, *operands.last()?])
    }

    fn write_word(&mut self, bits: &[Literal]) -> TermId {
        if let Some(value) = value(bits) {
            return self.bv(&value, bits.len() as u32);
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
    let bits = cx.own_bits(term)?;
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
    let [a, b] = cx.operand_pair(term)?.map(|operand| cx.read_word(operand));
    let (a, b) = (a?, b?);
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

/// `a = b`, if circuits give them the same bits. The step goes on to list the bit-vectors that get a circuit, each
/// after its arguments.
fn same_bits(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b, ref opened @ ..] = args else { return None };
    let mut words: FxHashMap<TermId, Word> = FxHashMap::default();
    let word = |cx: &mut Builder<'_>, words: &FxHashMap<TermId, Word>, term| {
        words.get(&term).cloned().or_else(|| cx.read_word(term)).or_else(|| cx.own_bits(term))
    };
    for &term in opened {
        cx.sort_width(cx.sort(term))?;
        let [first, last] = cx.operand_pair(term)?.map(|operand| word(cx, &words, operand));
        let before = cx.mark().first_term().index();
        let bits = cx.circuit(term, &first?, &last?)?;
        cx.affords(cx.mark().first_term().index() - before + bits.len())?;
        words.insert(term, bits);
    }
    (word(cx, &words, a)? == word(cx, &words, b)?).then(|| vec![cx.eq(a, b)])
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
            GateKind::Majority => a && (b || c) || b && c,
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
