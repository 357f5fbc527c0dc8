//! Rewrites division by a nonzero number, and `to_int`. Any other divisor may be zero, where the
//! result is unspecified, so those terms are left alone.

use bough_num::Rational;
use bough_term::{Linear, Op, Rewritten, SortId, TermId, Terms};

use super::TERM_LIMIT;

pub(super) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    let (op, dividend) = (terms.op(term), terms.arg(term, 0));
    let Some(divisor) = terms.as_number(terms.arg(term, 1)).filter(|d| !d.is_zero()).cloned()
    else {
        return Rewritten::Done(term);
    };
    if op == Op::Div {
        return Rewritten::Again(terms.scale(divisor.recip(), dividend));
    }
    // The dividend is `modulus · whole + rest`.
    let modulus = divisor.abs();
    let mut rest = Linear::of(terms, dividend, TERM_LIMIT);
    let mut whole = Linear {
        monomials: rest.monomials.extract_if(.., |t| t.1.rem_euclid(&modulus).is_zero()).collect(),
        constant: Rational::ZERO,
    };
    whole.scale(&modulus.recip());
    if rest.monomials.is_empty() || op == Op::Mod {
        whole.constant = rest.constant.div_euclid(&modulus);
        rest.constant = rest.constant.rem_euclid(&modulus);
    }
    let args = [rest.to_term(terms, SortId::INT), terms.int(modulus.clone())];
    if op == Op::Mod {
        let reduced = terms.op(args[0]) == Op::Mod && terms.arg(args[0], 1) == args[1];
        let is_remainder = reduced || rest.monomials.is_empty();
        return Rewritten::Done(if is_remainder {
            args[0]
        } else {
            terms.mk(op, SortId::INT, &args)
        });
    }
    if !rest.monomials.is_empty() {
        whole = whole + &Linear::leaf(terms.mk(op, SortId::INT, &args));
    }
    whole.scale(&(divisor / modulus));
    Rewritten::Done(whole.to_term(terms, SortId::INT))
}

/// The floor of a form over integers is an integer division.
pub(super) fn rewrite_floor(terms: &mut Terms, term: TermId) -> Rewritten {
    let mut form = Linear::of(terms, terms.arg(term, 0), TERM_LIMIT);
    if !form.has_integer_leaves(terms) {
        return Rewritten::Done(term);
    }
    let denominators = form.monomials.iter().map(|(_, coefficient)| coefficient.denominator());
    let common = denominators.fold(form.constant.denominator(), |lcm, next| lcm.lcm(&next));
    form.scale(&common);
    let args = [form.to_term(terms, SortId::INT), terms.int(common)];
    Rewritten::Again(terms.mk(Op::IntDiv, SortId::INT, &args))
}
