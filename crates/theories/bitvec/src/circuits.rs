//! The circuits of the operators, on bit-vectors whose lowest bit comes first.

use bough_lang_bitvec::Operator;
use bough_theory::Lit;

use crate::gates::Gates;

impl Gates<'_, '_> {
    /// The sum, and the carry out of it.
    pub(crate) fn add(
        &mut self,
        a: &[Lit],
        b: &[Lit],
        mut carry: Lit,
        wants_carry: bool,
    ) -> (Vec<Lit>, Lit) {
        let mut sum = Vec::with_capacity(a.len());
        for (&x, &y) in a.iter().zip(b) {
            let half = self.xor(x, y);
            sum.push(self.xor(half, carry));
            if wants_carry || sum.len() < a.len() {
                carry = self.majority([x, y, carry]);
            }
        }
        (sum, carry)
    }

    /// The difference, and whether there was no borrow.
    pub(crate) fn subtract(&mut self, a: &[Lit], b: &[Lit], wants_carry: bool) -> (Vec<Lit>, Lit) {
        let inverted: Vec<Lit> = b[..a.len()].iter().map(|&bit| !bit).collect();
        self.add(a, &inverted, self.one, wants_carry)
    }

    pub(crate) fn at_most(&mut self, a: &[Lit], b: &[Lit], is_signed: bool) -> Lit {
        let sign = |at: usize| !is_signed || at + 1 < a.len();
        (0..a.len()).fold(self.one, |so_far, at| {
            self.majority([!a[at].signed(sign(at)), b[at].signed(sign(at)), so_far])
        })
    }

    /// Shifts and adds, unless the meter stops it.
    /// A run of ones in a constant factor costs one addition and one subtraction.
    pub(crate) fn multiply(&mut self, a: &[Lit], b: &[Lit]) -> Option<Vec<Lit>> {
        // Each bit of the first factor that may be set costs a row.
        let unknowns = |word: &[Lit]| word.iter().filter(|bit| bit.var() != self.one.var()).count();
        let (a, b) = if unknowns(b) < unknowns(a) { (b, a) } else { (a, b) };
        let (one, mut product, mut owed) = (self.one, vec![!self.one; a.len()], false);
        let is_constant = a.iter().all(|bit| bit.var() == one.var());
        for at in 0..a.len() {
            let (mut used, mut subtracts) = (a[at], false);
            if is_constant {
                let digit = u8::from(a[at] == one) + u8::from(owed);
                subtracts = digit == 1 && a.get(at + 1) == Some(&one);
                (used, owed) = (one.signed(digit == 1), digit == 2 || subtracts);
            }
            if used != !one {
                self.cx.terms.meter().poll().ok()?;
                let row: Vec<Lit> = b[..a.len() - at]
                    .iter()
                    .map(|&bit| self.and(used, bit).signed(!subtracts))
                    .collect();
                let (sum, _) = self.add(&product[at..], &row, one.signed(subtracts), false);
                product[at..].copy_from_slice(&sum);
            }
        }
        Some(product)
    }

    /// The quotient and the remainder, by long division, unless the meter stops it.
    pub(crate) fn divide(&mut self, a: &[Lit], b: &[Lit]) -> Option<(Vec<Lit>, Vec<Lit>)> {
        // For each length, whether the divisor has no bit beyond it.
        let mut is_short = vec![self.one; b.len() + 1];
        (0..b.len()).rev().for_each(|at| is_short[at] = self.and(is_short[at + 1], !b[at]));
        let (mut quotient, mut remainder) = (a.to_vec(), Vec::new());
        for at in (0..a.len()).rev() {
            remainder.insert(0, a[at]);
            self.cx.terms.meter().poll().ok()?;
            let (difference, no_borrow) = self.subtract(&remainder, b, true);
            quotient[at] = self.and(no_borrow, is_short[remainder.len()]);
            remainder = difference
                .into_iter()
                .zip(remainder)
                .map(|(less, kept)| self.mux(quotient[at], less, kept))
                .collect();
        }
        Some((quotient, remainder))
    }

    /// A barrel shifter, unless the meter stops it.
    pub(crate) fn shift(
        &mut self,
        operator: Operator,
        a: &[Lit],
        amount: &[Lit],
    ) -> Option<Vec<Lit>> {
        let filler = if operator == Operator::Ashr { a[a.len() - 1] } else { !self.one };
        let (useful, excess) = amount.split_at(a.len().next_power_of_two().ilog2() as usize);
        let mut word = a.to_vec();
        for (stage, &moves) in useful.iter().enumerate() {
            self.cx.terms.meter().poll().ok()?;
            let source = |at: usize| {
                if operator == Operator::Shl {
                    at.checked_sub(1 << stage)
                } else {
                    Some(at + (1 << stage))
                }
            };
            word = (0..a.len())
                .map(|at| {
                    let moved =
                        source(at).and_then(|from| word.get(from)).copied().unwrap_or(filler);
                    self.mux(moves, moved, word[at])
                })
                .collect();
        }
        let is_too_far = excess.iter().fold(!self.one, |any, &bit| self.or(any, bit));
        Some(word.into_iter().map(|bit| self.mux(is_too_far, filler, bit)).collect())
    }
}
