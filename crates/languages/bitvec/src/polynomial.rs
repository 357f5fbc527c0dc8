//! Decides equations that hold, or fail, by the laws of a ring: the sides are multiplied out.
//!
//! Search is hopeless on such equations, since it would have to compare two multipliers bit by bit.
//! The work is bounded, so the recursion is too.

use std::collections::BTreeMap;

use bough_num::Rational;
use bough_term::{TermId, Terms};

use crate::operator::Operator::*;
use crate::operator::{BitVectorTerms, lowest_bit};
use crate::word::{power_of_two, wrap};

const MAX_STEPS: u32 = 400;
const MAX_DEPTH: u32 = 24;

/// A term that is not looked into, or 2 to the power of one, which is 0 from the width on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Factor {
    Term(TermId),
    Power(TermId),
}

/// Each product of factors, in order, with its coefficient.
type Polynomial = BTreeMap<Vec<Factor>, Rational>;

/// The truth of `a = b`, if the sides differ by a constant.
pub(crate) fn decide_equation(terms: &Terms, a: TermId, b: TermId) -> Option<bool> {
    let is_ring_term = |side| matches!(terms.bv_op(side), Some(Add | Sub | Mul | Shl));
    if !is_ring_term(a) && !is_ring_term(b) {
        return None;
    }
    let mut expansion = Expansion { terms, width: terms.width(a), steps: MAX_STEPS };
    let (a, b) = (expansion.expand(a, 0)?, expansion.expand(b, 0)?);
    let difference = expansion.add(a, b, -1)?;
    difference.keys().all(Vec::is_empty).then_some(difference.is_empty())
}

struct Expansion<'a> {
    terms: &'a Terms,
    width: u32,
    steps: u32,
}

impl Expansion<'_> {
    fn expand(&mut self, term: TermId, depth: u32) -> Option<Polynomial> {
        self.steps = self.steps.checked_sub(1)?;
        let (terms, args) = (self.terms, self.terms.args(term));
        let constant = |value: Rational| Polynomial::from([(Vec::new(), value)]);
        let single = |factor| Polynomial::from([(vec![factor], Rational::ONE)]);
        if let Some(value) = terms.as_bv(term) {
            return self.add(Polynomial::new(), constant(value.clone()), 1);
        }
        match terms.bv_op(term) {
            _ if depth >= MAX_DEPTH => Some(single(Factor::Term(term))),
            Some(operator @ (Add | Sub | Mul)) => {
                let (a, b) = (self.expand(args[0], depth + 1)?, self.expand(args[1], depth + 1)?);
                match operator {
                    Mul => self.multiply(&a, &b),
                    _ => self.add(a, b, if operator == Add { 1 } else { -1 }),
                }
            }
            Some(Not) => {
                let a = self.expand(args[0], depth + 1)?;
                self.add(constant(wrap(&-Rational::ONE, self.width)), a, -1)
            }
            Some(Shl) => {
                let a = self.expand(args[0], depth + 1)?;
                self.multiply(&a, &single(Factor::Power(args[1])))
            }
            // What a shift by a constant is rewritten to.
            Some(Concat)
                if terms.as_bv(args[1]).is_some_and(Rational::is_zero)
                    && terms.bv_op(args[0]) == Some(Extract)
                    && lowest_bit(terms.op(args[0])) == 0
                    && terms.width(terms.arg(args[0], 0)) == self.width =>
            {
                let a = self.expand(terms.arg(args[0], 0), depth + 1)?;
                self.multiply(&a, &constant(power_of_two(terms.width(args[1]))))
            }
            _ => Some(single(Factor::Term(term))),
        }
    }

    fn add(&mut self, mut sum: Polynomial, more: Polynomial, sign: i64) -> Option<Polynomial> {
        for (product, coefficient) in more {
            self.add_monomial(&mut sum, product, coefficient * Rational::from(sign))?;
        }
        Some(sum)
    }

    fn multiply(&mut self, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        let mut sum = Polynomial::new();
        for ((left, x), (right, y)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let mut product = [&left[..], &right[..]].concat();
            product.sort_unstable();
            self.add_monomial(&mut sum, product, x * y)?;
        }
        Some(sum)
    }

    fn add_monomial(
        &mut self,
        sum: &mut Polynomial,
        product: Vec<Factor>,
        coefficient: Rational,
    ) -> Option<()> {
        self.steps = self.steps.checked_sub(1 + product.len() as u32 / 4)?;
        let total = wrap(&(sum.remove(&product).unwrap_or_default() + coefficient), self.width);
        if !total.is_zero() {
            sum.insert(product, total);
        }
        Some(())
    }
}
