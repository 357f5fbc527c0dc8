//! Linear forms. A sum is kept as a chain of monomials in order, with its constant outermost.

use std::collections::BTreeMap;

use bough_num::Rational;
use bough_term::{TermId, Terms};

use crate::operator::BitVectorTerms;
use crate::operator::Operator::*;
use crate::word::{inverse, wrap};

/// A sum or product with more parts than this is not put in order.
const MAX_PARTS: usize = 24;

/// A sum of terms with coefficients, and a constant.
#[derive(Default)]
struct Sum {
    monomials: BTreeMap<TermId, Rational>,
    constant: Rational,
}

impl Sum {
    /// Adds a multiple of a term, unless it has too many parts.
    fn add(&mut self, terms: &mut Terms, root: TermId, factor: Rational) -> Option<()> {
        let (width, mut stack) = (terms.width(root), vec![(root, factor)]);
        for _ in 0..4 * MAX_PARTS {
            let Some((term, factor)) = stack.pop() else {
                self.monomials.retain(|_, coefficient| {
                    *coefficient = wrap(coefficient, width);
                    !coefficient.is_zero()
                });
                return if self.monomials.len() <= MAX_PARTS { Some(()) } else { None };
            };
            match (terms.as_bv(term), terms.bv_op(term), terms.args(term)) {
                (Some(value), ..) => self.constant += value * factor,
                (_, Some(Add), &[a, b]) => stack.extend([(a, factor.clone()), (b, factor)]),
                (_, Some(Sub), &[a, b]) => stack.extend([(a, factor.clone()), (b, -factor)]),
                (_, Some(Mul), &[a, b]) if terms.is_value(a) || terms.is_value(b) => {
                    let (value, other) = if terms.is_value(a) { (a, b) } else { (b, a) };
                    stack.push((other, wrap(&(terms.as_bv(value)? * factor), width)));
                }
                _ => *self.monomials.entry(term).or_default() += factor,
            }
        }
        None
    }

    /// Reads this as equal to zero, and solves for the first term that is `wanted` and can be.
    fn solve(
        mut self,
        terms: &mut Terms,
        wanted: impl Fn(&Terms, TermId) -> bool,
    ) -> Option<(TermId, TermId)> {
        let is_odd = |coefficient: &Rational| wrap(coefficient, 1).is_one();
        let (&term, _) =
            self.monomials.iter().find(|(term, factor)| is_odd(factor) && wanted(terms, **term))?;
        let width = terms.width(term);
        let coefficient = self.monomials.remove(&term)?;
        // The inverse of a long bit-vector takes a dozen long products.
        terms.meter().spend(u64::from(width / 64).pow(2) / 4).ok()?;
        let scale = -inverse(&coefficient, width);
        for coefficient in self.monomials.values_mut().chain([&mut self.constant]) {
            *coefficient = wrap(&(&*coefficient * &scale), width);
        }
        Some((term, self.into_term(terms, width)))
    }

    /// Monomials with a negative coefficient are subtracted, last.
    fn into_term(self, terms: &mut Terms, width: u32) -> TermId {
        let opposite = |coefficient: &Rational| wrap(&-coefficient, width);
        let (taken, added): (Vec<_>, Vec<_>) =
            self.monomials.into_iter().partition(|(_, factor)| opposite(factor) < *factor);
        let mut constant = Some(wrap(&self.constant, width)).filter(|constant| !constant.is_zero());
        let mut sum = None;
        for (term, coefficient) in added {
            let monomial = scaled(terms, &coefficient, term);
            sum = Some(sum.map_or(monomial, |sum| terms.binary(Add, sum, monomial)));
        }
        for (term, coefficient) in taken {
            sum =
                Some(match sum.or_else(|| constant.take().map(|value| terms.bv(&value, width))) {
                    Some(sum) => {
                        let monomial = scaled(terms, &opposite(&coefficient), term);
                        terms.binary(Sub, sum, monomial)
                    }
                    None => scaled(terms, &coefficient, term),
                });
        }
        match (sum, constant.map(|value| terms.bv(&value, width))) {
            (Some(sum), Some(constant)) => terms.binary(Add, constant, sum),
            (sum, constant) => sum.or(constant).unwrap_or_else(|| terms.bv(&Rational::ZERO, width)),
        }
    }
}

fn scaled(terms: &mut Terms, coefficient: &Rational, term: TermId) -> TermId {
    let factor = terms.bv(coefficient, terms.width(term));
    if coefficient.is_one() { term } else { terms.binary(Mul, factor, term) }
}

/// The normal form of a sum, difference or product.
pub(crate) fn arithmetic(terms: &mut Terms, term: TermId) -> TermId {
    let (a, b) = (terms.arg(term, 0), terms.arg(term, 1));
    if terms.bv_op(term) == Some(Mul) && !terms.is_value(a) && !terms.is_value(b) {
        return product(terms, term).unwrap_or_else(|| terms.binary(Mul, a.min(b), a.max(b)));
    }
    // Spreading a shared sum over its users would build an adder for each of them.
    let is_shared_sum = |part: TermId| {
        matches!(terms.bv_op(part), Some(Add | Sub))
            && terms.is_shared(part)
            && !terms.is_value(terms.arg(part, 0))
    };
    let mut sum = Sum::default();
    let keeps_form = is_shared_sum(a) || is_shared_sum(b);
    if keeps_form || sum.add(terms, term, Rational::ONE).is_none() {
        let operator = terms.bv_op(term).unwrap_or(Add);
        if operator == Add
            && let Some((kept, taken)) =
                negated(terms, b).map(|b| (a, b)).or(negated(terms, a).map(|a| (b, a)))
        {
            return terms.binary(Sub, kept, taken);
        }
        return if operator == Sub || (!terms.is_value(a), a) <= (!terms.is_value(b), b) {
            term
        } else {
            terms.binary(operator, b, a)
        };
    }
    sum.into_term(terms, terms.width(term))
}

/// The term of which this is the negation.
fn negated(terms: &Terms, term: TermId) -> Option<TermId> {
    let factor = terms.as_bv(*terms.args(term).first()?)?;
    let is_negation = terms.bv_op(term) == Some(Mul) && wrap(&-factor, terms.width(term)).is_one();
    is_negation.then(|| terms.arg(term, 1))
}

/// A product with its factors in order, and its coefficient outside.
fn product(terms: &mut Terms, root: TermId) -> Option<TermId> {
    let (mut factors, mut coefficient, mut stack) = (Vec::new(), Rational::ONE, vec![root]);
    while let Some(term) = stack.pop() {
        match terms.as_bv(term) {
            Some(value) => coefficient *= value,
            None if terms.bv_op(term) == Some(Mul) => stack.extend(terms.args(term)),
            None => factors.push(term),
        }
        if factors.len() + stack.len() > MAX_PARTS / 4 {
            return None;
        }
    }
    factors.sort_unstable();
    let (monomial, mut sum) =
        (factors.into_iter().reduce(|a, b| terms.binary(Mul, a, b))?, Sum::default());
    sum.add(terms, monomial, coefficient)?;
    Some(sum.into_term(terms, terms.width(root)))
}

/// `a - b`, unless it has too many parts.
fn difference(terms: &mut Terms, a: TermId, b: TermId) -> Option<Sum> {
    let mut difference = Sum::default();
    difference.add(terms, a, Rational::ONE)?;
    difference.add(terms, b, -Rational::ONE)?;
    Some(difference)
}

/// A simpler form of `a = b`, if all but one monomial cancel.
pub(crate) fn cancel(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let (difference, width) = (difference(terms, a, b)?, terms.width(a));
    match difference.monomials.len() {
        0 => Some(wrap(&difference.constant, width).is_zero().into()),
        1 => difference.solve(terms, |_, _| true).map(|(only, value)| terms.eq(only, value)),
        _ => None,
    }
}

/// Solves `a = b` for a term that `may_solve` accepts.
pub(crate) fn solve(
    terms: &mut Terms,
    a: TermId,
    b: TermId,
    may_solve: &dyn Fn(&Terms, TermId) -> bool,
) -> Option<(TermId, TermId)> {
    let difference = difference(terms, a, b)?;
    // The inverse of any other coefficient would put a multiplier on each of the other monomials.
    let is_unit = |term: TermId| {
        let coefficient = &difference.monomials[&term];
        coefficient.is_one() || wrap(&-coefficient, terms.width(term)).is_one()
    };
    let chosen =
        *difference.monomials.keys().rfind(|&&term| may_solve(terms, term) && is_unit(term))?;
    difference.solve(terms, |_, term| term == chosen)
}
