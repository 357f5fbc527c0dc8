//! The circuits of the operators on bit-vectors, whose lowest bit comes first.
//!
//! A gate is left out where a constant or a repeated input decides it, so a circuit on values gives a value.

use bough_lang_bitvec::word::{from_bits, power_of_two, to_bits};
use bough_lang_bitvec::{BitVectorTerms, GateKind, Operator};
use bough_num::Rational;
use bough_term::TermId;

use super::Builder;
use crate::Literal;

const ONE: Literal = Literal::TRUE;
const ZERO: Literal = Literal { atom: TermId::TRUE, is_positive: false };
/// The full adders that a step may go through for each term of the proof. Most may be folded away.
const ADDERS_PER_TERM: usize = 64;

pub(super) type Word = Vec<Literal>;

fn is_constant(bit: Literal) -> bool {
    bit.atom == TermId::TRUE
}

/// The number that a word is, if all its bits are constants.
pub(super) fn value(word: &[Literal]) -> Option<Rational> {
    let bits = word.iter().map(|&bit| is_constant(bit).then_some(bit == ONE));
    Some(from_bits(&bits.collect::<Option<Vec<bool>>>()?))
}

pub(super) fn constant(value: &Rational, width: usize) -> Word {
    to_bits(value, width as u32).into_iter().map(|bit| ONE.signed(bit)).collect()
}

impl Builder<'_> {
    fn make_gate<const N: usize>(&mut self, kind: GateKind, inputs: [Literal; N]) -> Literal {
        let inputs = inputs.map(|input| input.formula(self));
        Literal { atom: self.gate(kind, &inputs), is_positive: true }
    }

    pub(super) fn both(&mut self, a: Literal, b: Literal) -> Literal {
        match (a, b) {
            (ONE, other) | (other, ONE) => other,
            _ if a == b => a,
            _ if a == ZERO || b == ZERO || a == !b => ZERO,
            _ => self.make_gate(GateKind::And, [a, b]),
        }
    }

    pub(super) fn either(&mut self, a: Literal, b: Literal) -> Literal {
        !self.both(!a, !b)
    }

    pub(super) fn xor(&mut self, a: Literal, b: Literal) -> Literal {
        let output = match (a.signed(a.is_positive), b.signed(b.is_positive)) {
            (x, y) if x == y => ZERO,
            (ONE, other) | (other, ONE) => !other,
            (x, y) => self.make_gate(GateKind::Xor, [x, y]),
        };
        output.signed(a.is_positive == b.is_positive)
    }

    pub(super) fn mux(&mut self, test: Literal, then: Literal, otherwise: Literal) -> Literal {
        match (then, otherwise) {
            _ if !test.is_positive => self.mux(!test, otherwise, then),
            _ if test == ONE || then == otherwise => then,
            _ if then == !otherwise => self.xor(test, otherwise),
            _ if then.atom == test.atom => self.mux(test, ONE.signed(then == test), otherwise),
            _ if otherwise.atom == test.atom => self.mux(test, then, ONE.signed(otherwise != test)),
            (ONE, _) => self.either(test, otherwise),
            (ZERO, _) => self.both(!test, otherwise),
            (_, ONE) => self.either(!test, then),
            (_, ZERO) => self.both(test, then),
            _ if then.is_positive => self.make_gate(GateKind::Mux, [test, then, otherwise]),
            _ => !self.make_gate(GateKind::Mux, [test, !then, !otherwise]),
        }
    }

    fn majority(&mut self, a: Literal, b: Literal, c: Literal) -> Literal {
        let turns = [[a, b, c], [b, c, a], [c, a, b]];
        if let Some([x, y, z]) = turns.into_iter().find(|[x, y, _]| x.atom == y.atom) {
            return if x == y { x } else { z };
        }
        if let Some([x, y, z]) = turns.into_iter().find(|&[x, ..]| is_constant(x)) {
            return if x == ONE { self.either(y, z) } else { self.both(y, z) };
        }
        let keeps = [a, b, c].iter().filter(|input| input.is_positive).count() >= 2;
        self.make_gate(GateKind::Majority, [a, b, c].map(|input| input.signed(keeps))).signed(keeps)
    }

    /// `a + b`, or `a - b` as `a + ~b + 1`, in the width of `a`, and the carry out.
    pub(super) fn add(&mut self, a: &[Literal], b: &[Literal], subtracts: bool) -> (Word, Literal) {
        let (mut sum, mut carry) = (Word::new(), ONE.signed(subtracts));
        for (&x, &y) in a.iter().zip(b) {
            let y = y.signed(!subtracts);
            let half = self.xor(x, y);
            sum.push(self.xor(half, carry));
            carry = self.majority(x, y, carry);
        }
        (sum, carry)
    }

    /// The carry out of `b - a`. A sign bit counts the other way.
    pub(super) fn at_most(&mut self, a: &[Literal], b: &[Literal], is_signed: bool) -> Literal {
        (0..a.len()).fold(ONE, |so_far, at| {
            let counts = !is_signed || at + 1 < a.len();
            self.majority(!a[at].signed(counts), b[at].signed(counts), so_far)
        })
    }

    /// Adds a shifted row for each bit of the factor with more constants. In a value, `0111` counts as `1000 - 1`.
    pub(super) fn multiply(&mut self, a: &[Literal], b: &[Literal]) -> Option<Word> {
        let constants = |word: &[Literal]| word.iter().filter(|&&bit| is_constant(bit)).count();
        let (a, b) = if constants(b) > constants(a) { (b, a) } else { (a, b) };
        let (is_value, mut owed, mut rows) = (constants(a) == a.len(), false, Vec::new());
        for (at, &bit) in a.iter().enumerate() {
            let (mut used, mut subtracts) = (bit, false);
            if is_value {
                let digit = u8::from(bit == ONE) + u8::from(owed);
                subtracts = digit == 1 && a.get(at + 1) == Some(&ONE);
                (used, owed) = (ONE.signed(digit == 1), digit == 2 || subtracts);
            }
            if used != ZERO {
                rows.push((at, used, subtracts));
            }
        }
        self.affords(rows.len() * a.len() / ADDERS_PER_TERM)?;
        let mut product = vec![ZERO; a.len()];
        for (at, used, subtracts) in rows {
            let row: Word = b[..a.len() - at].iter().map(|&bit| self.both(used, bit)).collect();
            let (sum, _) = self.add(&product[at..], &row, subtracts);
            product[at..].copy_from_slice(&sum);
        }
        Some(product)
    }

    /// The quotient and the remainder, by long division. For a divisor of 0 they are all ones and the dividend.
    pub(super) fn divide(&mut self, a: &[Literal], b: &[Literal]) -> Option<(Word, Word)> {
        // On values, and for a power of two, the circuit would fold away to this.
        if let (Some(m), Some(n)) = (value(a), value(b)) {
            let (quotient, remainder) = if n.is_zero() {
                (power_of_two(a.len() as u32) - Rational::ONE, m)
            } else {
                (m.div_euclid(&n), m.rem_euclid(&n))
            };
            return Some((constant(&quotient, a.len()), constant(&remainder, a.len())));
        }
        if let Some(at) = b.iter().position(|&bit| bit == ONE)
            && b.iter().filter(|&&bit| bit != ZERO).count() == 1
        {
            let padded = |bits: &[Literal]| [bits, &vec![ZERO; a.len() - bits.len()]].concat();
            return Some((padded(&a[at..]), padded(&a[..at])));
        }
        self.affords(a.len() * a.len() / 2 / ADDERS_PER_TERM)?;
        // For each length, whether the divisor has no bit beyond it.
        let mut is_short = vec![ONE; b.len() + 1];
        (0..b.len()).rev().for_each(|at| is_short[at] = self.both(is_short[at + 1], !b[at]));
        let (mut quotient, mut remainder) = (a.to_vec(), Word::new());
        for at in (0..a.len()).rev() {
            remainder.insert(0, a[at]);
            let (difference, fits) = self.add(&remainder, b, true);
            quotient[at] = self.both(fits, is_short[remainder.len()]);
            for (kept, less) in remainder.iter_mut().zip(difference) {
                *kept = self.mux(quotient[at], less, *kept);
            }
        }
        Some((quotient, remainder))
    }

    /// A barrel shifter: bit `k` of the amount moves the word by `2^k`.
    pub(super) fn shift(&mut self, operator: Operator, a: &[Literal], amount: &[Literal]) -> Word {
        let filler = if operator == Operator::Ashr { a[a.len() - 1] } else { ZERO };
        let (useful, excess) = amount.split_at(a.len().next_power_of_two().ilog2() as usize);
        let mut word = a.to_vec();
        for (stage, &moves) in useful.iter().enumerate() {
            let step: isize = if operator == Operator::Shl { -1 << stage } else { 1 << stage };
            let moved = |at: usize| at.checked_add_signed(step).and_then(|from| word.get(from));
            let next = |at: usize| self.mux(moves, *moved(at).unwrap_or(&filler), word[at]);
            word = (0..a.len()).map(next).collect();
        }
        let is_too_far = excess.iter().fold(ZERO, |any, &bit| self.either(any, bit));
        word.into_iter().map(|bit| self.mux(is_too_far, filler, bit)).collect()
    }
}
