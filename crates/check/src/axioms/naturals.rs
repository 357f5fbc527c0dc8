//! Bit-vectors as natural numbers. Below, `[t]` is `(ubv_to_int t)`, or the number itself if `t` is a value.

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::word::{power_of_two, signed};
use bough_lang_bitvec::{BitVectorTerms, lowest_bit};
use bough_num::Rational;
use bough_term::{Op, SortId, TermId};

use super::{Builder, Clause, axioms};

axioms! {
    NATURAL_RANGE = "natural-range" by range;
    NATURAL_OF = "natural-of" by by_operator;
    NATURAL_BITS = "natural-bits" by by_bits;
    NATURAL_ORDER = "natural-order" by order;
}

impl Builder<'_> {
    fn natural(&mut self, word: TermId) -> Option<TermId> {
        self.sort_width(self.sort(word))?;
        Some(match self.as_bv(word).cloned() {
            Some(value) => self.int(value),
            None => self.mk_bv(ToNat, SortId::INT, &[word]),
        })
    }

    fn integer(&mut self, op: Op, a: TermId, b: TermId) -> TermId {
        self.mk(op, SortId::INT, &[a, b])
    }

    fn power(&mut self, exponent: u32) -> TermId {
        self.int(power_of_two(exponent))
    }
}

/// For `t` of width `n`: `0 ≤ [t] ≤ 2^n - 1`.
fn range(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[word] = args else { return None };
    let largest = power_of_two(cx.width(word)) - Rational::ONE;
    let (number, zero, largest) = (cx.natural(word)?, cx.int(0), cx.int(largest));
    let bounds = [cx.le(zero, number), cx.le(number, largest)];
    Some(vec![cx.and(&bounds)])
}

/// `(ubv_to_int t)` by the numbers of the arguments of `t`, where that is linear, or by the value that `t` is.
fn by_operator(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[word] = args else { return None };
    let number = if cx.as_bv(word).is_some() { cx.natural(word)? } else { definition(cx, word)? };
    let own = cx.mk_bv(ToNat, SortId::INT, &[word]);
    Some(vec![cx.eq(own, number)])
}

fn definition(cx: &mut Builder<'_>, word: TermId) -> Option<TermId> {
    let (operator, args, width) = (cx.bv_op(word)?, cx.arg_list(word), cx.width(word));
    let (first, last) = (*args.get(usize::from(operator == Mux))?, *args.last()?);
    let modulus = cx.power(width);
    if operator == FromInt {
        return Some(cx.integer(Op::Mod, last, modulus));
    }
    let has_divisor = cx.as_bv(last).is_some_and(|divisor| !divisor.is_zero());
    let (a, b) = (cx.natural(first)?, cx.natural(last)?);
    Some(match operator {
        Add => {
            let sum = cx.integer(Op::Add, a, b);
            let (wraps, wrapped) = (cx.le(modulus, sum), cx.minus(sum, modulus));
            cx.ite(wraps, wrapped, sum)
        }
        Sub => {
            let (fits, difference) = (cx.le(b, a), cx.minus(a, b));
            let wrapped = cx.integer(Op::Add, difference, modulus);
            cx.ite(fits, difference, wrapped)
        }
        Not => {
            let largest = cx.int(power_of_two(width) - Rational::ONE);
            cx.minus(largest, a)
        }
        Mul => {
            let factor = signed(cx.as_bv(first)?, width);
            let factor = cx.int(factor);
            let product = cx.integer(Op::Mul, factor, b);
            cx.integer(Op::Mod, product, modulus)
        }
        Udiv if has_divisor => cx.integer(Op::IntDiv, a, b),
        Urem if has_divisor => cx.integer(Op::Mod, a, b),
        Concat => {
            let weight = cx.power(cx.width(last));
            let high = cx.integer(Op::Mul, weight, a);
            cx.integer(Op::Add, high, b)
        }
        Extract => {
            let weight = cx.power(lowest_bit(cx.op(word)));
            let shifted = cx.integer(Op::IntDiv, a, weight);
            cx.integer(Op::Mod, shifted, modulus)
        }
        Mux => cx.ite(args[0], a, b),
        _ => return None,
    })
}

/// `[t]` is the sum over `i` of `(ite (= ((_ extract i i) t) #b1) 2^i 0)`.
fn by_bits(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[word] = args else { return None };
    let (number, zero, width) = (cx.natural(word)?, cx.int(0), cx.width(word));
    cx.affords(width as usize)?;
    let weigh = |at: u32| {
        let (is_set, weight) = (cx.has_bit(word, at), cx.power(at));
        cx.ite(is_set, weight, zero)
    };
    let weights: Vec<TermId> = (0..width).map(weigh).collect();
    let sum = cx.sum(SortId::INT, &weights);
    Some(vec![cx.eq(number, sum)])
}

/// `(a = b) = ([a] = [b])`, and `(bvule a b) = ([a] ≤ [b])`.
fn order(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[atom] = args else { return None };
    let &[a, b] = cx.args(atom) else { return None };
    let (a, b) = (cx.natural(a)?, cx.natural(b)?);
    let numeric = match (cx.op(atom), cx.bv_op(atom)) {
        (Op::Eq, _) => cx.eq(a, b),
        (_, Some(Ule)) => cx.le(a, b),
        _ => return None,
    };
    Some(vec![cx.eq(atom, numeric)])
}
