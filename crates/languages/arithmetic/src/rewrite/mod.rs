//! Rewrites numeric terms and atoms to a normal form.
//!
//! A term becomes a sum of monomials with its constant last. A long sum inside another stays whole,
//! so that a deep chain is not copied at every level; an atom opens it. An atom becomes a form with
//! coprime integer coefficients, the first positive, compared with a number.

mod atom;
mod choice;
mod division;
mod value_set;

use bough_num::Rational;
use bough_term::{
    Linear, MAX_PRODUCT_BITS, Op, Rewritten, Rules, SortId, TermId, TermList, Terms, scaling,
};

use choice::Choices;

/// How many nested summands are opened for a term.
const TERM_LIMIT: usize = 16;
/// A product with more factors is not merged into another, since squaring doubles their number.
const MAX_MERGED_FACTORS: usize = 8;
/// Solving a longer equation would copy it into every use of the variable.
const MAX_SOLVED_LENGTH: usize = 12;

#[derive(Default)]
pub(crate) struct ArithmeticRules {
    choices: Choices,
}

impl Rules for ArithmeticRules {
    fn rewrite(&mut self, terms: &mut Terms, term: TermId) -> Rewritten {
        match terms.op(term) {
            Op::Le | Op::Eq => atom::rewrite(terms, &mut self.choices, term),
            Op::Mul if scaling(terms, term).is_none() => Rewritten::Done(product(terms, term)),
            Op::Add | Op::Mul | Op::ToReal => {
                let sum = Linear::of(terms, term, TERM_LIMIT);
                Rewritten::Done(sum.to_term(terms, terms.sort(term)))
            }
            Op::Div | Op::IntDiv | Op::Mod => division::rewrite(terms, term),
            Op::ToInt => division::rewrite_floor(terms, term),
            _ => Rewritten::Done(term),
        }
    }

    fn solve_equation(
        &mut self,
        terms: &mut Terms,
        equation: TermId,
        may_solve: &dyn Fn(&Terms, TermId) -> bool,
    ) -> Option<(TermId, TermId)> {
        let mut form = Linear::difference(terms, terms.arg(equation, 0), terms.arg(equation, 1));
        if form.monomials.len() > MAX_SOLVED_LENGTH {
            return None;
        }
        let integral = form.is_integral(terms);
        let position = form.monomials.iter().rposition(|(leaf, coefficient)| {
            (terms.sort(*leaf) == SortId::REAL || integral && coefficient.is_unit())
                && may_solve(terms, *leaf)
        })?;
        let (solved, coefficient) = form.monomials.remove(position);
        form.scale(&-coefficient.recip());
        Some((solved, form.to_term(terms, terms.sort(solved))))
    }

    fn forget_from(&mut self, first: TermId) {
        self.choices.forget_from(first);
    }
}

/// A nonlinear product, as a number times a product of sorted factors.
fn product(terms: &mut Terms, term: TermId) -> TermId {
    let sort = terms.sort(term);
    let mut coefficient = Rational::ONE;
    let mut factors = TermList::new();
    let mut pending = terms.arg_list(term);
    while let Some(factor) = pending.pop() {
        let args = terms.args(factor);
        match terms.as_number(factor) {
            Some(value) if value.bit_length() + coefficient.bit_length() > MAX_PRODUCT_BITS => {
                return term;
            }
            Some(value) => coefficient *= value,
            None if terms.op(factor) == Op::Mul
                && args.len() + factors.len() + pending.len() <= MAX_MERGED_FACTORS =>
            {
                pending.extend_from_slice(args);
            }
            None => factors.push(factor),
        }
    }
    factors.sort_unstable();
    let product = match factors[..] {
        _ if coefficient.is_zero() || factors.is_empty() => return terms.number(coefficient, sort),
        [only] => only,
        _ => terms.mk(Op::Mul, sort, &factors),
    };
    terms.scale(coefficient, product)
}
