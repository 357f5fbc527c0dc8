//! What the operators give on values. Division by zero is defined: all ones, and the dividend.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};

use crate::operator::{BitVectorTerms, GateKind, Operator, lowest_bit};
use crate::word::{from_bits, from_limbs, power_of_two, signed, to_limbs};

/// Applies an operator to values.
pub fn evaluate(terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> TermId {
    let Op::Theory(symbol) = op else { return terms.mk(op, sort, args) };
    let operator = Operator::from_symbol(symbol);
    if operator == Operator::Mux {
        return args[if args[0] == TermId::TRUE { 1 } else { 2 }];
    }
    let number =
        |arg: TermId| terms.as_bv(arg).or(terms.as_number(arg)).cloned().unwrap_or_default();
    let last = args[args.len() - 1];
    let (a, b, width) = (number(args[0]), number(last), terms.width(last));
    let bitwise = |combine: fn(u32, u32) -> u32| {
        let pairs = to_limbs(&a, width).into_iter().zip(to_limbs(&b, width));
        from_limbs(pairs.map(|(x, y)| combine(x, y)))
    };
    let shift = || power_of_two(b.to_u64().map_or(width, |amount| amount.min(width.into()) as u32));
    let truths = || args.iter().map(|&arg| arg == TermId::TRUE).collect::<Vec<_>>();
    let limbs = u64::from(width / 64);
    let _ = terms.meter().spend(limbs + limbs * limbs / 16);
    let result = match operator {
        Operator::Ule => return (a <= b).into(),
        Operator::Sle => return (signed(&a, width) <= signed(&b, width)).into(),
        Operator::ToNat => return terms.int(a),
        Operator::Bit => return crate::word::to_bits(&a, width)[lowest_bit(op) as usize].into(),
        Operator::Gate => return GateKind::from_symbol(symbol).output(&truths()).into(),
        Operator::Bits => from_bits(&truths()),
        Operator::Not => -a - Rational::ONE,
        Operator::And => bitwise(|x, y| x & y),
        Operator::Or => bitwise(|x, y| x | y),
        Operator::Xor => bitwise(|x, y| x ^ y),
        Operator::Add => a + b,
        Operator::Sub => a - b,
        Operator::Mul => a * b,
        Operator::Udiv if b.is_zero() => -Rational::ONE,
        Operator::Udiv => a.div_euclid(&b),
        Operator::Urem if !b.is_zero() => a.rem_euclid(&b),
        Operator::Urem | Operator::FromInt | Operator::Mux => a,
        Operator::Shl => &a * shift(),
        Operator::Lshr => a.div_euclid(&shift()),
        Operator::Ashr => signed(&a, width).div_euclid(&shift()),
        Operator::Concat => a * power_of_two(width) + b,
        Operator::Extract => a.div_euclid(&power_of_two(lowest_bit(op))),
        Operator::SignExtend => signed(&a, width),
    };
    terms.bv(&result, terms.sort_width(sort).unwrap_or(1))
}
