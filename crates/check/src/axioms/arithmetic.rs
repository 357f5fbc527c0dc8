//! What the rule `farkas` does not know of numbers: equality, division, floors and the signs of products.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId};

use super::{Builder, Clause, axioms};

axioms! {
    TRICHOTOMY = "trichotomy" by trichotomy;
    DIVISION = "division" by division;
    FLOOR = "floor" by floor;
    PRODUCT_SIGN = "product-sign" by product_sign;
}

/// For numbers `a` and `b`: `a = b ∨ a < b ∨ b < a`.
fn trichotomy(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (a, b) = two_numbers(cx, args)?;
    Some(vec![cx.eq(a, b), cx.lt(a, b), cx.lt(b, a)])
}

/// Unless `b = 0`: `a = b · (a / b)`, and `a = b · (a div b) + (a mod b)` with `0 ≤ a mod b < |b|`.
fn division(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (a, b) = two_numbers(cx, args)?;
    let sort = cx.sort(a);
    let zero = cx.number(Rational::ZERO, sort);
    let quotient = cx.mk(if sort == SortId::INT { Op::IntDiv } else { Op::Div }, sort, &[a, b]);
    let product = cx.mk(Op::Mul, sort, &[b, quotient]);
    if sort == SortId::REAL {
        return Some(vec![cx.eq(b, zero), cx.eq(a, product)]);
    }
    let remainder = cx.mk(Op::Mod, sort, &[a, b]);
    let (whole, negated) = (cx.sum(sort, &[product, remainder]), cx.scale(Rational::MINUS_ONE, b));
    let is_small = [cx.lt(remainder, b), cx.lt(remainder, negated)];
    let facts = [cx.eq(a, whole), cx.le(zero, remainder), cx.or(&is_small)];
    Some(vec![cx.eq(b, zero), cx.and(&facts)])
}

/// For a real `x`: `(to_int x) ≤ x < (to_int x) + 1`.
fn floor(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[x] = args else { return None };
    if cx.sort(x) != SortId::REAL {
        return None;
    }
    let floor = cx.mk(Op::ToInt, SortId::INT, &[x]);
    let (floor, one) = (cx.to_real(floor), cx.number(Rational::ONE, SortId::REAL));
    let next = cx.sum(SortId::REAL, &[floor, one]);
    let bounds = [cx.le(floor, x), cx.lt(x, next)];
    Some(vec![cx.and(&bounds)])
}

/// For `a ≥ 0` and `b ≥ 0`: `a · b ≥ 0`, and it is positive exactly if both are.
fn product_sign(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (a, b) = two_numbers(cx, args)?;
    let sort = cx.sort(a);
    let (zero, product) = (cx.number(Rational::ZERO, sort), cx.mk(Op::Mul, sort, &[a, b]));
    let [left, right, result] = [a, b, product].map(|number| cx.lt(zero, number));
    let both = cx.and(&[left, right]);
    let facts = [cx.le(zero, product), cx.eq(result, both)];
    Some(vec![cx.lt(a, zero), cx.lt(b, zero), cx.and(&facts)])
}

fn two_numbers(cx: &Builder<'_>, args: &[TermId]) -> Option<(TermId, TermId)> {
    let &[a, b] = args else { return None };
    (cx.sort(a).is_numeric() && cx.sort(a) == cx.sort(b)).then_some((a, b))
}
