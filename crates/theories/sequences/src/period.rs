//! The lengths that solve `x u = v x` for literals `u` and `v`.
//!
//! Such an `x` is a prefix of `v v v ...`, and `u` is `v` rotated by its length. So that length has one
//! remainder, modulo the length of the shortest word that `v` repeats; or there is no solution.

use bough_lang_sequences::rules::parts;
use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::{Linear, Op, SortId, TermId, Terms};

use crate::hints::{Hints, quotient};

/// The length of the longest literal that is rotated.
const MAX_ROTATED: u64 = 1 << 12;

/// What `a = b` says of lengths, if it is such an equation.
pub(crate) fn condition(
    terms: &mut Terms,
    a: TermId,
    b: TermId,
    hints: &mut Hints,
) -> Option<TermId> {
    if [a, b].iter().any(|&side| terms.seq_op(side) != Some(Operator::Concat)) {
        return None;
    }
    let (left, right) = (parts(terms, a), parts(terms, b));
    let ((&u, repeated), (&v, again)) = left.split_last().zip(right.split_first())?;
    if repeated != again || !terms.is_string_value(u) || !terms.is_string_value(v) {
        return None;
    }
    let (u, v) = (Runs::read(terms, u), Runs::read(terms, v));
    if u.len() != v.len() || v.len().is_zero() || v.len() > MAX_ROTATED.into() {
        return None;
    }
    if hints.are_wanted() {
        trace(terms, [a, b], repeated, &v.len(), hints);
    }
    let twice = v.clone().then(v.clone());
    let Some(rotation) = twice.find(&u, &Rational::ZERO) else { return Some(TermId::FALSE) };
    let period = twice.find(&v, &Rational::ONE).filter(|period| !period.is_one())?;
    let lengths: Vec<TermId> =
        repeated.iter().map(|&part| terms.mk_seq(Operator::Length, &[part])).collect();
    let args = [terms.sum(SortId::INT, &lengths), terms.int(period)];
    let (remainder, rotation) = (terms.mk(Op::Mod, SortId::INT, &args), terms.int(rotation));
    Some(terms.eq(remainder, rotation))
}

/// Follows each character of `u` back through `x u = v x`, by the length of `v` at a time, until it is in `v`.
fn trace(terms: &mut Terms, [a, b]: [TermId; 2], x: &[TermId], size: &Rational, hints: &mut Hints) {
    let length = |&part: &TermId| Linear::leaf(terms.mk_seq(Operator::Length, &[part]));
    let length = x.iter().map(length).fold(Linear::default(), |sum, part| sum + &part);
    for offset in 0..size.to_i64().unwrap_or(0) {
        let start = length.clone() + offset;
        let count = quotient(terms, &start, size);
        let position = hints.stride(terms, (a, &start), &-size, &count);
        hints.read(terms, b, &position);
        hints.read(terms, b, &(start - &count.scaled(size)));
    }
}
