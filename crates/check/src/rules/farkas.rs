//! The rule `farkas`: a weighted sum of comparisons in which every unknown cancels, and what is left is false.
//!
//! A comparison of integers is rounded first: `2x < 5` counts as `2x ≤ 4`. Nothing else is known of integers,
//! so a proof derives a cut by a case split on a bound.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

use super::polynomial::{Polynomial, Products};
use crate::Literal;

/// How a polynomial compares with 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// It is 0.
    Equal,
    /// It is at most 0.
    AtMost,
    /// It is below 0.
    Below,
}

/// What a literal says of numbers.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// The left side minus the right, or the reverse for a negated `<=`.
    pub form: Polynomial,
    /// How that compares with 0.
    pub relation: Relation,
}

impl Constraint {
    fn falsehood() -> Self {
        let form = Polynomial { constant: Rational::ONE, ..Polynomial::default() };
        Self { form, relation: Relation::AtMost }
    }

    /// Whether it has no unknown and does not hold.
    pub fn is_false(&self) -> bool {
        let value = &self.form.constant;
        self.form.coefficients.is_empty()
            && match self.relation {
                Relation::Equal => !value.is_zero(),
                Relation::AtMost => value.is_positive(),
                Relation::Below => !value.is_negative(),
            }
    }

    /// Over the integers, the part without the constant is a multiple of the gcd of its coefficients.
    fn rounded(mut self, terms: &Terms) -> Self {
        let coefficients = &self.form.coefficients;
        if coefficients.is_empty() || coefficients.keys().any(|&it| terms.sort(it) != SortId::INT) {
            return self;
        }
        let unit = coefficients.values().fold(Rational::ZERO, |gcd, next| gcd.gcd(next));
        let units = &self.form.constant / &unit;
        let units = match self.relation {
            Relation::Equal if units.is_integer() => return self,
            Relation::Equal => return Self::falsehood(),
            Relation::AtMost => units.ceil(),
            Relation::Below => units.floor() + Rational::ONE,
        };
        self.form.constant = units * unit;
        Self { relation: Relation::AtMost, ..self }
    }
}

/// Reads literals as constraints, each only once.
#[derive(Default)]
pub struct Constraints {
    known: FxHashMap<Literal, Option<Constraint>>,
    products: Products,
}

impl Constraints {
    /// What a literal says. A disequality says nothing here, unless its sides are the same polynomial.
    pub fn of(&mut self, terms: &mut Terms, literal: Literal) -> Option<&Constraint> {
        let read = || {
            let (op, &[a, b]) = (terms.op(literal.atom), terms.args(literal.atom)) else {
                return None;
            };
            let (left, right, relation) = match (op, literal.is_positive) {
                (Op::Le, true) => (a, b, Relation::AtMost),
                (Op::Le, false) => (b, a, Relation::Below),
                (Op::Eq, _) if terms.sort(a).is_numeric() => (a, b, Relation::Equal),
                _ => return None,
            };
            let sides = [(left, Rational::ONE), (right, Rational::MINUS_ONE)];
            let form = self.products.read(terms, &sides);
            if op == Op::Eq && !literal.is_positive {
                let is_zero = form.coefficients.is_empty() && form.constant.is_zero();
                return is_zero.then(Constraint::falsehood);
            }
            Some(Constraint { form, relation }.rounded(terms))
        };
        self.known.entry(literal).or_insert_with(read).as_ref()
    }

    /// The polynomial of a numeric term.
    pub fn polynomial(&mut self, terms: &mut Terms, term: TermId) -> Polynomial {
        self.products.read(terms, &[(term, Rational::ONE)])
    }

    /// Whether the negations of the literals, each times its weight, add up to a contradiction. The sides of an
    /// equality have no order, so `lefts` says which is the left, for each equality that has a weight.
    pub fn add_up_to_false(
        &mut self,
        terms: &mut Terms,
        clause: &[Literal],
        weights: &[Rational],
        lefts: &[TermId],
    ) -> bool {
        let mut lefts = lefts.iter();
        let mut sum = Constraint { form: Polynomial::default(), relation: Relation::Equal };
        for (&literal, weight) in clause.iter().zip(weights).filter(|pair| !pair.1.is_zero()) {
            let is_reversed = terms.op(literal.atom) == Op::Eq
                && lefts.next() != terms.args(literal.atom).first();
            let weight = &if is_reversed { -weight } else { weight.clone() };
            self.of(terms, !literal);
            let Some(constraint) =
                self.known[&!literal].as_ref().filter(|it| it.form.affords(terms, weight))
            else {
                return false;
            };
            if constraint.is_false() {
                return true;
            }
            if constraint.relation != Relation::Equal {
                if weight.is_negative() {
                    return false;
                }
                if sum.relation != Relation::Below {
                    sum.relation = constraint.relation;
                }
            }
            sum.form.add_multiple(weight, &constraint.form);
        }
        sum.is_false()
    }
}
