//! Numeric terms read as linear forms over *leaves*: the terms that are not numbers, sums, scalings
//! or conversions to `Real`.
//!
//! Subterms are opened from the newest down. A term is newer than its arguments, so each one is
//! opened once, with all its coefficients added up, however often it is shared. A sum past the
//! caller's limit stays a leaf, which keeps the work on a deep chain of sums linear.

use std::collections::BinaryHeap;
use std::ops::{Add, Neg, Sub};

use bough_num::Rational;
use rustc_hash::FxHashMap;

use crate::{Op, SortId, TermId, TermList, Terms};

/// Larger products are not computed, since repeated squaring would exhaust memory.
pub const MAX_PRODUCT_BITS: usize = 1 << 22;
/// How many nested summands are opened for an atom.
pub const ATOM_LIMIT: usize = 512;

/// `constant + Σ coefficient · leaf`, sorted by leaf, with no zero coefficient.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Linear {
    /// Each leaf with its coefficient.
    pub monomials: Vec<(TermId, Rational)>,
    /// The constant.
    pub constant: Rational,
}

type Pending = BinaryHeap<(TermId, Rational)>;

impl Linear {
    /// A form without leaves.
    pub fn number(constant: impl Into<Rational>) -> Self {
        Self { monomials: Vec::new(), constant: constant.into() }
    }

    /// A term that is not opened.
    pub fn leaf(term: TermId) -> Self {
        Self { monomials: vec![(term, Rational::ONE)], constant: Rational::ZERO }
    }

    /// Reads `term`, opening all its sums.
    pub fn flat(terms: &Terms, term: TermId) -> Self {
        Self::of(terms, term, usize::MAX / 2)
    }

    /// Reads `term`, opening at most `limit` summands below its own.
    pub fn of(terms: &Terms, term: TermId, limit: usize) -> Self {
        let outer = if terms.op(term) == Op::Add { terms.args(term).len() } else { 0 };
        Self::read(terms, [(term, Rational::ONE)], outer + limit)
    }

    /// Reads `left - right`.
    pub fn difference(terms: &Terms, left: TermId, right: TermId) -> Self {
        let limit = terms.args(left).len() + terms.args(right).len() + ATOM_LIMIT;
        Self::read(terms, [(left, Rational::ONE), (right, Rational::MINUS_ONE)], limit)
    }

    fn read<const N: usize>(
        terms: &Terms,
        roots: [(TermId, Rational); N],
        mut limit: usize,
    ) -> Self {
        let (mut linear, mut pending) = (Self::default(), Pending::new());
        roots
            .into_iter()
            .for_each(|(root, factor)| linear.take_in(terms, root, factor, &mut pending));
        while let Some((term, mut factor)) = pending.pop() {
            while pending.peek().is_some_and(|next| next.0 == term) {
                factor += pending.pop().map_or(Rational::ZERO, |next| next.1);
            }
            let args = terms.args(term);
            if let Some((scale, inner)) = scaling(terms, term) {
                linear.take_in(terms, inner, factor * scale, &mut pending);
            } else if terms.op(term) == Op::Add && args.len() <= limit {
                limit -= args.len();
                args.iter()
                    .for_each(|&arg| linear.take_in(terms, arg, factor.clone(), &mut pending));
            } else {
                linear.monomials.push((term, factor));
            }
        }
        collect_like_terms(&mut linear.monomials);
        linear
    }

    #[inline]
    fn take_in(&mut self, terms: &Terms, term: TermId, factor: Rational, pending: &mut Pending) {
        match terms.op(term) {
            Op::Number(id) => self.constant.add_product(&factor, terms.number_at(id.index())),
            Op::Add | Op::Mul | Op::ToReal => pending.push((term, factor)),
            _ => self.monomials.push((term, factor)),
        }
    }

    /// The leaves, in order.
    pub fn leaves(&self) -> impl Iterator<Item = TermId> + '_ {
        self.monomials.iter().map(|monomial| monomial.0)
    }

    /// The value when the leaves have these. A leaf without one counts as 0.
    pub fn value(&self, values: &FxHashMap<TermId, Rational>) -> Rational {
        let known = self.monomials.iter().filter_map(|(leaf, a)| Some(values.get(leaf)? * a));
        known.fold(self.constant.clone(), |sum, addend| sum + addend)
    }

    /// Whether every leaf has sort `Int`.
    pub fn has_integer_leaves(&self, terms: &Terms) -> bool {
        self.leaves().all(|leaf| terms.sort(leaf) == SortId::INT)
    }

    /// Whether the value is an integer whatever the leaves are.
    pub fn is_integral(&self, terms: &Terms) -> bool {
        self.has_integer_leaves(terms)
            && self.constant.is_integer()
            && self.monomials.iter().all(|(_, coefficient)| coefficient.is_integer())
    }

    /// The coefficient of a leaf that occurs.
    pub fn coefficient(&self, leaf: TermId) -> Option<&Rational> {
        let at = self.monomials.binary_search_by_key(&leaf, |monomial| monomial.0).ok()?;
        Some(&self.monomials[at].1)
    }

    /// Adds `factor · other`.
    pub fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        self.monomials.extend(other.monomials.iter().map(|(leaf, a)| (*leaf, a * factor)));
        collect_like_terms(&mut self.monomials);
        self.constant.add_product(factor, &other.constant);
    }

    /// Multiplies the whole form.
    pub fn scale(&mut self, factor: &Rational) {
        self.monomials.iter_mut().for_each(|(_, coefficient)| *coefficient *= factor);
        self.monomials.retain(|(_, coefficient)| !coefficient.is_zero());
        self.constant *= factor;
    }

    /// The form times a number.
    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut product = self.clone();
        product.scale(factor);
        product
    }

    /// The form without one of its leaves.
    pub fn without(&self, leaf: TermId) -> Self {
        let mut rest = self.clone();
        rest.monomials.retain(|monomial| monomial.0 != leaf);
        rest
    }

    /// Puts a form in the place of a leaf.
    pub fn replace(&mut self, leaf: TermId, value: &Self) {
        let factor = self.coefficient(leaf).cloned().unwrap_or_default();
        *self = self.without(leaf);
        self.add_multiple(&factor, value);
    }

    /// The value of `leaf`, which must occur, at which the form is 0.
    pub fn solved_for(&self, leaf: TermId) -> Self {
        self.without(leaf).scaled(&-self.coefficient(leaf).expect("the leaf occurs").recip())
    }

    /// The greatest positive number that divides all coefficients; 1 if there are none.
    pub fn content(&self) -> Rational {
        let gcd = self.monomials.iter().fold(Rational::ZERO, |gcd, (_, a)| gcd.gcd(a));
        if gcd.is_zero() { Rational::ONE } else { gcd }
    }

    /// The normal term of this form, as an integer if it is one.
    pub fn term(&self, terms: &mut Terms) -> TermId {
        self.to_term(terms, if self.is_integral(terms) { SortId::INT } else { SortId::REAL })
    }

    /// The normal term of this form: its monomials in order, then its constant.
    pub fn to_term(&self, terms: &mut Terms, sort: SortId) -> TermId {
        let mut summands = TermList::with_capacity(self.monomials.len() + 1);
        for (leaf, coefficient) in &self.monomials {
            let leaf = if sort == SortId::REAL { terms.to_real(*leaf) } else { *leaf };
            summands.push(terms.scale(coefficient.clone(), leaf));
        }
        if !self.constant.is_zero() {
            summands.push(terms.number(self.constant.clone(), sort));
        }
        terms.sum(sort, &summands)
    }
}

/// Over the integers, a form can stand for the claim that it is at least 0.
impl Linear {
    /// The claim that this form is at least `other`.
    pub fn at_least(&self, other: &Self) -> Self {
        self.clone() - other
    }

    /// The claim that this form is below `other`.
    pub fn below(&self, other: &Self) -> Self {
        other.clone() - self + -1
    }

    /// The claim that this form is negative.
    pub fn negative(&self) -> Self {
        -self + -1
    }

    /// The formula that the form is at least 0. It shares its atom with its negation.
    pub fn is_natural(&self, terms: &mut Terms) -> TermId {
        let Some((_, first)) = self.monomials.first() else {
            return (!self.constant.is_negative()).into();
        };
        let mut side = if first.is_positive() { self.clone() + 1 } else { -self };
        let bound = -std::mem::take(&mut side.constant);
        let (side, bound) = (side.to_term(terms, SortId::INT), terms.int(bound));
        if first.is_positive() { terms.lt(bound, side) } else { terms.le(side, bound) }
    }

    /// The formula that the form is 0.
    pub fn is_zero(&self, terms: &mut Terms) -> TermId {
        let mut sides = [self.is_natural(terms), (-self).is_natural(terms)];
        sides.sort_unstable();
        terms.and(&sides)
    }
}

impl Add<&Linear> for Linear {
    type Output = Self;

    fn add(mut self, other: &Self) -> Self {
        self.add_multiple(&Rational::ONE, other);
        self
    }
}

impl Add<i64> for Linear {
    type Output = Self;

    fn add(self, number: i64) -> Self {
        Self { constant: self.constant + Rational::from(number), ..self }
    }
}

impl Sub<&Linear> for Linear {
    type Output = Self;

    fn sub(mut self, other: &Self) -> Self {
        self.add_multiple(&Rational::MINUS_ONE, other);
        self
    }
}

impl Neg for &Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        self.scaled(&Rational::MINUS_ONE)
    }
}

/// Sorts `form`, adds up the coefficients of each variable and drops the zeros.
pub fn collect_like_terms<K: Ord + Copy>(form: &mut Vec<(K, Rational)>) {
    form.sort_by_key(|(key, _)| *key);
    form.dedup_by(|later, kept| {
        let same = later.0 == kept.0;
        if same {
            kept.1 += &later.1;
        }
        same
    });
    form.retain(|(_, coefficient)| !coefficient.is_zero());
}

/// `term` as a number times one other term, if it is a conversion or such a product.
pub fn scaling(terms: &Terms, term: TermId) -> Option<(Rational, TermId)> {
    let args = terms.args(term);
    match terms.op(term) {
        Op::ToReal => return Some((Rational::ONE, args[0])),
        Op::Mul => {}
        _ => return None,
    }
    let inner = args.iter().position(|&arg| terms.as_number(arg).is_none()).unwrap_or(0);
    let mut product = Rational::ONE;
    let mut bits = terms.as_number(args[inner]).map_or(0, Rational::bit_length);
    for (_, &arg) in args.iter().enumerate().filter(|(position, _)| *position != inner) {
        let factor = terms.as_number(arg)?;
        bits += factor.bit_length();
        if bits > MAX_PRODUCT_BITS {
            return None;
        }
        product *= factor;
    }
    Some((product, args[inner]))
}

/// Divides `form` so that it has coprime integer coefficients, the first positive, and returns the
/// divisor.
pub fn make_primitive<K>(form: &mut [(K, Rational)]) -> Rational {
    let Some((_, first)) = form.first() else { return Rational::ONE };
    let content = form.iter().fold(Rational::ZERO, |gcd, (_, coefficient)| gcd.gcd(coefficient));
    let divisor = if first.is_negative() { -content } else { content };
    if !divisor.is_one() {
        form.iter_mut().for_each(|(_, coefficient)| *coefficient /= &divisor);
    }
    divisor
}
