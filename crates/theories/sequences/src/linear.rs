//! Linear forms over integer terms: lengths, offsets and positions.
//!
//! The monomials are sorted by term and have no zero coefficient, so equal forms are identical.

use std::ops::{Add, Neg, Sub};

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// The values of the leaves under an assignment.
pub(crate) type Values = FxHashMap<TermId, Rational>;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Linear {
    pub(crate) monomials: SmallVec<[(TermId, Rational); 2]>,
    pub(crate) constant: Rational,
}

impl Linear {
    pub(crate) fn number(constant: impl Into<Rational>) -> Self {
        Self { monomials: SmallVec::new(), constant: constant.into() }
    }

    pub(crate) fn leaf(term: TermId) -> Self {
        Self { monomials: smallvec::smallvec![(term, Rational::ONE)], constant: Rational::ZERO }
    }

    /// An integer term, opened as far as a sum in normal form goes.
    pub(crate) fn of(terms: &Terms, term: TermId) -> Self {
        let addends =
            if terms.op(term) == Op::Add { terms.args(term) } else { std::slice::from_ref(&term) };
        let mut sum = Self::default();
        for &addend in addends {
            let (leaf, factor) = match (terms.op(addend), terms.args(addend)) {
                (Op::Mul, &[factor, leaf]) => terms
                    .as_number(factor)
                    .map_or((addend, Rational::ONE), |factor| (leaf, factor.clone())),
                _ => (addend, Rational::ONE),
            };
            match terms.as_number(leaf) {
                Some(number) => sum.constant += number * &factor,
                None => sum.add_monomial(leaf, factor),
            }
        }
        sum
    }

    fn add_monomial(&mut self, leaf: TermId, factor: Rational) {
        match self.monomials.binary_search_by_key(&leaf, |monomial| monomial.0) {
            _ if factor.is_zero() => {}
            Ok(at) if (&self.monomials[at].1 + &factor).is_zero() => _ = self.monomials.remove(at),
            Ok(at) => self.monomials[at].1 += factor,
            Err(at) => self.monomials.insert(at, (leaf, factor)),
        }
    }

    pub(crate) fn leaves(&self) -> impl Iterator<Item = TermId> + '_ {
        self.monomials.iter().map(|monomial| monomial.0)
    }

    pub(crate) fn value(&self, values: &Values) -> Rational {
        let known =
            self.monomials.iter().filter_map(|(leaf, factor)| Some(values.get(leaf)? * factor));
        known.fold(self.constant.clone(), |sum, addend| sum + addend)
    }

    pub(crate) fn to_term(&self, terms: &mut Terms) -> TermId {
        let mut addends: Vec<TermId> = self
            .monomials
            .iter()
            .map(|(leaf, factor)| terms.scale(factor.clone(), *leaf))
            .collect();
        addends.extend((!self.constant.is_zero()).then(|| terms.int(self.constant.clone())));
        terms.sum(SortId::INT, &addends)
    }

    /// The formula that the form is at least 0. It shares its atom with its negation.
    pub(crate) fn is_natural(&self, terms: &mut Terms) -> TermId {
        let Some((_, first)) = self.monomials.first() else {
            return (!self.constant.is_negative()).into();
        };
        let (mut side, bound) = if first.is_positive() {
            (self.clone(), -&self.constant - Rational::ONE)
        } else {
            (-self.clone(), self.constant.clone())
        };
        side.constant = Rational::ZERO;
        let (side, bound) = (side.to_term(terms), terms.int(bound));
        if first.is_positive() { terms.lt(bound, side) } else { terms.le(side, bound) }
    }

    /// The formula that the form is 0.
    pub(crate) fn is_zero(&self, terms: &mut Terms) -> TermId {
        let mut sides = [self.is_natural(terms), (-self.clone()).is_natural(terms)];
        sides.sort_unstable();
        terms.and(&sides)
    }

    /// The form that is at least 0 exactly if this one is at least `other`.
    pub(crate) fn at_least(&self, other: &Self) -> Self {
        self.clone() - other
    }

    /// The form that is at least 0 exactly if this one is below `other`.
    pub(crate) fn below(&self, other: &Self) -> Self {
        other.clone() - self + -1
    }

    /// The form that is at least 0 exactly if this one is not.
    pub(crate) fn negative(&self) -> Self {
        -self.clone() + -1
    }
}

impl Add<&Linear> for Linear {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        other.monomials.iter().for_each(|(leaf, factor)| self.add_monomial(*leaf, factor.clone()));
        self.constant += &other.constant;
        self
    }
}

impl Add<i64> for Linear {
    type Output = Self;

    fn add(mut self, number: i64) -> Self {
        self.constant += Rational::from(number);
        self
    }
}

impl Sub<&Linear> for Linear {
    type Output = Self;

    fn sub(mut self, other: &Self) -> Self {
        other.monomials.iter().for_each(|(leaf, factor)| self.add_monomial(*leaf, -factor));
        self.constant -= &other.constant;
        self
    }
}

impl Neg for Linear {
    type Output = Self;

    fn neg(self) -> Self {
        Self::default() - &self
    }
}
