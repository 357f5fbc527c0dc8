//! Ties the conversions between bit-vectors and integers to arithmetic.
//!
//! The number of a sum, shift or extraction is stated in terms of the numbers of its arguments, so most
//! reasoning stays with integers. Only the number of a bit-vector that has no such rule is a sum over bits.

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::word::{power_of_two, signed};
use bough_lang_bitvec::{BitVectorTerms, lowest_bit};
use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};

/// The natural number that a bit-vector stands for.
pub(crate) fn natural(terms: &mut Terms, word: TermId) -> TermId {
    match terms.as_bv(word).cloned() {
        Some(value) => terms.int(value),
        None => terms.mk_bv(ToNat, SortId::INT, &[word]),
    }
}

/// The formula that the number of a bit-vector is within its range.
pub(crate) fn bounds(terms: &mut Terms, word: TermId) -> TermId {
    let (number, zero) = (natural(terms, word), terms.int(0));
    let largest = terms.int(power_of_two(terms.width(word)) - Rational::ONE);
    let sides = [terms.le(zero, number), terms.le(number, largest)];
    terms.and(&sides)
}

/// The number of a bit-vector in terms of those of its arguments, where that is linear.
pub(crate) fn by_arguments(terms: &mut Terms, word: TermId) -> Option<TermId> {
    let (operator, args, width) = (terms.bv_op(word)?, terms.arg_list(word), terms.width(word));
    let (modulus, last) = (terms.int(power_of_two(width)), args[args.len() - 1]);
    let integer = |terms: &mut Terms, op, a, b| terms.mk(op, SortId::INT, &[a, b]);
    if operator == FromInt {
        return Some(integer(terms, Op::Mod, last, modulus));
    }
    let first = args[usize::from(operator == Mux)];
    let has_divisor = terms.as_bv(last).is_some_and(|divisor| !divisor.is_zero());
    let (a, b) = (natural(terms, first), natural(terms, last));
    Some(match operator {
        Add => {
            let sum = integer(terms, Op::Add, a, b);
            let (wraps, wrapped) = (terms.le(modulus, sum), terms.minus(sum, modulus));
            terms.ite(wraps, wrapped, sum)
        }
        Sub => {
            let (fits, difference) = (terms.le(b, a), terms.minus(a, b));
            let wrapped = integer(terms, Op::Add, difference, modulus);
            terms.ite(fits, difference, wrapped)
        }
        Not => {
            let largest = terms.int(power_of_two(width) - Rational::ONE);
            terms.minus(largest, a)
        }
        Mul => {
            let factor = terms.int(signed(terms.as_bv(first)?, width));
            let product = integer(terms, Op::Mul, factor, b);
            integer(terms, Op::Mod, product, modulus)
        }
        Udiv if has_divisor => integer(terms, Op::IntDiv, a, b),
        Urem if has_divisor => integer(terms, Op::Mod, a, b),
        Concat => {
            let weight = terms.int(power_of_two(terms.width(last)));
            let high = integer(terms, Op::Mul, weight, a);
            integer(terms, Op::Add, high, b)
        }
        Extract => {
            let weight = terms.int(power_of_two(lowest_bit(terms.op(word))));
            let shifted = integer(terms, Op::IntDiv, a, weight);
            integer(terms, Op::Mod, shifted, modulus)
        }
        Mux => terms.ite(args[0], a, b),
        _ => return None,
    })
}

/// The number of a bit-vector as the sum of its bits.
pub(crate) fn by_bits(terms: &mut Terms, word: TermId) -> TermId {
    let (zero, width) = (terms.int(0), terms.width(word));
    let weigh = |position: u32| {
        let (is_set, weight) = (terms.has_bit(word, position), terms.int(power_of_two(position)));
        terms.ite(is_set, weight, zero)
    };
    let weights: Vec<TermId> = (0..width).map(weigh).collect();
    terms.sum(SortId::INT, &weights)
}

/// The formula that an equation or unsigned comparison of bit-vectors is that of their numbers.
pub(crate) fn comparison(terms: &mut Terms, atom: TermId) -> TermId {
    let (a, b) = (natural(terms, terms.arg(atom, 0)), natural(terms, terms.arg(atom, 1)));
    let numeric = if terms.op(atom) == Op::Eq { terms.eq(a, b) } else { terms.le(a, b) };
    terms.eq(atom, numeric)
}
