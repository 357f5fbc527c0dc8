//! Bit-vectors of width `n` as polynomials modulo `2^n`.
//!
//! A step ends with the terms to open, each after those that it is made of. Any other term is an unknown.

use std::collections::BTreeMap;

use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::word::power_of_two;
use bough_lang_bitvec::{BitVectorTerms, lowest_bit};
use bough_num::Rational;
use bough_term::{Op, TermId, Terms};
use rustc_hash::FxHashMap;

use super::{Builder, Clause, axioms};

axioms! {
    RING = "ring" by ring;
    RING_EQUATIONS = "ring-equations" by equations;
}

/// How many factors a step may go through for each of its arguments.
const FUEL_PER_TERM: usize = 512;

/// The coefficient of each sorted list of factors. None is 0.
type Polynomial = BTreeMap<Vec<TermId>, Rational>;

struct Ring {
    modulus: Rational,
    opened: FxHashMap<TermId, Polynomial>,
    fuel: usize,
}

fn constant(value: Rational) -> Polynomial {
    Polynomial::from([(Vec::new(), value)])
}

impl Ring {
    /// Opens the arguments after the first few. All must be bit-vectors of one width.
    fn new(terms: &mut Terms, args: &[TermId], skipped: usize) -> Option<Self> {
        let sort = terms.sort(*args.first()?);
        args.iter().all(|&arg| terms.sort(arg) == sort).then_some(())?;
        let (modulus, fuel) = (power_of_two(terms.sort_width(sort)?), FUEL_PER_TERM * args.len());
        let mut ring = Self { modulus, opened: FxHashMap::default(), fuel };
        for &term in args.get(skipped..)? {
            let polynomial = ring.open(terms, term)?;
            ring.opened.insert(term, polynomial);
        }
        Some(ring)
    }

    fn read(&self, terms: &Terms, term: TermId) -> Polynomial {
        match (self.opened.get(&term), terms.as_bv(term)) {
            (Some(known), _) => known.clone(),
            (_, Some(value)) => constant(value.clone()),
            _ => Polynomial::from([(vec![term], Rational::ONE)]),
        }
    }

    /// `sum + a · b`, where `sum` is reduced already.
    fn add(&mut self, mut sum: Polynomial, a: &Polynomial, b: &Polynomial) -> Option<Polynomial> {
        for ((left, m), (right, n)) in a.iter().flat_map(|a| b.iter().map(move |b| (a, b))) {
            let mut factors = [&left[..], &right[..]].concat();
            self.fuel = self.fuel.checked_sub(1 + factors.len())?;
            factors.sort_unstable();
            let total =
                (sum.remove(&factors).unwrap_or_default() + m * n).rem_euclid(&self.modulus);
            if !total.is_zero() {
                sum.insert(factors, total);
            }
        }
        Some(sum)
    }

    /// `Σ weight · term`.
    fn sum(&mut self, terms: &Terms, parts: &[(i32, TermId)]) -> Option<Polynomial> {
        parts.iter().try_fold(Polynomial::new(), |sum, &(weight, term)| {
            self.add(sum, &constant(weight.into()), &self.read(terms, term))
        })
    }

    fn product(&mut self, terms: &Terms, a: TermId, b: TermId) -> Option<Polynomial> {
        self.add(Polynomial::new(), &self.read(terms, a), &self.read(terms, b))
    }

    fn open(&mut self, terms: &mut Terms, term: TermId) -> Option<Polynomial> {
        let (sort, width) = (terms.sort(term), terms.width(term));
        let one = terms.bv(&Rational::ONE, width);
        match (terms.bv_op(term)?, &terms.arg_list(term)[..]) {
            (Add, &[a, b]) => self.sum(terms, &[(1, a), (1, b)]),
            (Sub, &[a, b]) => self.sum(terms, &[(1, a), (-1, b)]),
            (Not, &[a]) => self.sum(terms, &[(-1, a), (-1, one)]),
            (Mul, &[a, b]) => self.product(terms, a, b),
            (Shl, &[a, amount]) => {
                let power = vec![terms.binary(Shl, one, amount)];
                let power = Polynomial::from([(power, Rational::ONE)]);
                self.add(Polynomial::new(), &self.read(terms, a), &power)
            }
            // The low bits of a bit-vector of this width, followed by zeros.
            (Concat, &[high, zeros]) if terms.as_bv(zeros)?.is_zero() => {
                let (Extract, &[whole]) = (terms.bv_op(high)?, terms.args(high)) else {
                    return None;
                };
                (lowest_bit(terms.op(high)) == 0 && terms.sort(whole) == sort).then_some(())?;
                let power = terms.bv(&power_of_two(terms.width(zeros)), width);
                self.product(terms, whole, power)
            }
            (FromInt, &[number]) if terms.bv_op(number) == Some(ToNat) => {
                let word = terms.arg(number, 0);
                let widened = terms.extend(word, width.saturating_sub(terms.width(word)), false);
                let resized = terms.extract(widened, 0, width);
                self.sum(terms, &[(1, resized)])
            }
            (FromInt, &[number]) if terms.op(number) == Op::Add => {
                let parts = terms.arg_list(number).into_iter();
                let parts: Vec<_> =
                    parts.map(|it| (1, terms.mk_bv(FromInt, sort, &[it]))).collect();
                self.sum(terms, &parts)
            }
            (FromInt, &[number]) => Some(constant(terms.as_number(number)?.clone())),
            _ => None,
        }
    }
}

/// For `a` and `b` whose difference is a constant: `a = b` if that is 0, and otherwise `a ≠ b`.
fn ring(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b, ..] = args else { return None };
    let difference = Ring::new(cx, args, 2)?.sum(cx, &[(1, a), (-1, b)])?;
    difference.keys().all(Vec::is_empty).then_some(())?;
    Some(vec![if difference.is_empty() { cx.eq(a, b) } else { cx.neq(a, b) }])
}

/// `(a = b) = (c = d)`, if `a - b` is an odd multiple of `c - d`, in which some coefficient is 1.
fn equations(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b, c, d, ..] = args else { return None };
    let mut ring = Ring::new(cx, args, 4)?;
    let (left, right) = (ring.sum(cx, &[(1, a), (-1, b)])?, ring.sum(cx, &[(1, c), (-1, d)])?);
    let factor = left.get(right.iter().find(|monomial| monomial.1.is_one())?.0)?.clone();
    let is_odd = factor.rem_euclid(&2.into()).is_one();
    (is_odd && ring.add(left, &constant(-factor), &right)?.is_empty()).then_some(())?;
    let sides = [cx.eq(a, b), cx.eq(c, d)];
    Some(vec![cx.eq(sides[0], sides[1])])
}
