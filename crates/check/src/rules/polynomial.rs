//! Reads a numeric term as a polynomial.
//!
//! Sums, products and `to_real` are opened, and any other term is an unknown. A monomial of several unknowns is
//! kept as the product of its sorted factors. A product that would grow too large stays an unknown itself,
//! which loses information but is never wrong.

use std::collections::BTreeMap;

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;

const MAX_NESTED_PRODUCTS: u32 = 16;
const MAX_MONOMIALS: usize = 1024;
const MAX_DEGREE: usize = 64;
const MAX_BITS: usize = 1 << 22;
/// Arithmetic on numbers up to this length costs nothing.
const SHORT_BITS: usize = 1 << 10;

/// Pays for multiplying two numbers, and says whether that may be done. Reducing a fraction is quadratic.
fn affords(terms: &Terms, a: &Rational, b: &Rational) -> bool {
    let bits = a.bit_length() + b.bit_length();
    let rows = if a.is_integer() && b.is_integer() { 1 } else { 1 + bits / SHORT_BITS };
    bits <= SHORT_BITS || bits <= MAX_BITS && terms.meter().spend((rows * bits / 64) as u64).is_ok()
}

/// `constant + Σ coefficient · monomial`, with no zero coefficient.
#[derive(Clone, Debug, Default)]
pub struct Polynomial {
    /// The coefficient of each monomial. The sort of a monomial is `Int` only if its value is an integer.
    pub coefficients: BTreeMap<TermId, Rational>,
    /// The constant.
    pub constant: Rational,
}

impl Polynomial {
    /// Adds `factor · other`.
    pub fn add_multiple(&mut self, factor: &Rational, other: &Self) {
        for (&monomial, coefficient) in &other.coefficients {
            self.add_monomial(Some(monomial), factor * coefficient);
        }
        self.constant += factor * &other.constant;
    }

    fn add_monomial(&mut self, monomial: Option<TermId>, coefficient: Rational) {
        let Some(monomial) = monomial else { return self.constant += coefficient };
        let sum = self.coefficients.entry(monomial).or_default();
        *sum += coefficient;
        if sum.is_zero() {
            self.coefficients.remove(&monomial);
        }
    }

    /// Pays for multiplying it by a number, and says whether that may be done.
    pub(super) fn affords(&self, terms: &Terms, factor: &Rational) -> bool {
        self.parts().all(|(_, coefficient)| affords(terms, coefficient, factor))
    }

    /// The monomials with their coefficients, and the constant as that of none.
    fn parts(&self) -> impl Iterator<Item = (Option<TermId>, &Rational)> {
        let monomials = self.coefficients.iter().map(|(&monomial, it)| (Some(monomial), it));
        monomials.chain([(None, &self.constant)])
    }
}

/// Remembers the expansion of each product of several terms that are not numbers.
#[derive(Default)]
pub(super) struct Products {
    expansions: FxHashMap<TermId, Option<Polynomial>>,
    /// The factors of the monomials that have several.
    factors: FxHashMap<TermId, Vec<TermId>>,
    nesting: u32,
}

impl Products {
    /// Reads `Σ weight · term`. The newest term is opened first, so a shared one is opened only once.
    pub(super) fn read(&mut self, terms: &mut Terms, roots: &[(TermId, Rational)]) -> Polynomial {
        let (mut sum, mut pending) = (Polynomial::default(), Polynomial::default());
        for (root, weight) in roots {
            pending.add_monomial(Some(*root), weight.clone());
        }
        while let Some((term, weight)) = pending.coefficients.pop_last() {
            match (terms.op(term), terms.args(term)) {
                (Op::Number(id), _) => sum.constant += weight * terms.number_at(id.index()),
                (Op::Add | Op::ToReal, args)
                    if args.iter().all(|_| affords(terms, &weight, &Rational::ONE)) =>
                {
                    args.iter().for_each(|&arg| pending.add_monomial(Some(arg), weight.clone()));
                }
                (Op::Mul, _) => {
                    if let Some((scale, inner)) = scaled_term(terms, term, &weight) {
                        pending.add_monomial(Some(inner), scale);
                    } else if let Some(expansion) = self.expansion(terms, term)
                        && expansion.affords(terms, &weight)
                    {
                        sum.add_multiple(&weight, &expansion);
                    } else {
                        sum.add_monomial(Some(term), weight);
                    }
                }
                _ => sum.add_monomial(Some(term), weight),
            }
        }
        sum
    }

    /// This recurses, but only [`MAX_NESTED_PRODUCTS`] deep.
    fn expansion(&mut self, terms: &mut Terms, product: TermId) -> Option<Polynomial> {
        if self.nesting == MAX_NESTED_PRODUCTS {
            return None;
        }
        if !self.expansions.contains_key(&product) {
            self.nesting += 1;
            let one = Polynomial { constant: Rational::ONE, ..Polynomial::default() };
            let expansion = terms.arg_list(product).into_iter().try_fold(one, |left, factor| {
                let right = self.read(terms, &[(factor, Rational::ONE)]);
                self.multiply(terms, &left, &right)
            });
            self.nesting -= 1;
            self.expansions.insert(product, expansion);
        }
        self.expansions[&product].clone()
    }

    fn multiply(
        &mut self,
        terms: &mut Terms,
        a: &Polynomial,
        b: &Polynomial,
    ) -> Option<Polynomial> {
        if a.coefficients.len().saturating_mul(b.coefficients.len()) > MAX_MONOMIALS {
            return None;
        }
        let mut product = Polynomial::default();
        for (left, m) in a.parts() {
            for (right, n) in b.parts() {
                if !affords(terms, m, n) {
                    return None;
                }
                let monomial = match (left, right) {
                    (Some(left), Some(right)) => Some(self.monomial(terms, [left, right])?),
                    _ => left.or(right),
                };
                product.add_monomial(monomial, m * n);
            }
        }
        Some(product)
    }

    fn monomial(&mut self, terms: &mut Terms, halves: [TermId; 2]) -> Option<TermId> {
        let factors_of = |half| self.factors.get(&half).cloned().unwrap_or_else(|| vec![half]);
        let mut factors = halves.map(factors_of).concat();
        if factors.len() > MAX_DEGREE {
            return None;
        }
        factors.sort_unstable();
        let monomial = if factors.iter().all(|&factor| terms.sort(factor) == SortId::INT) {
            terms.mk(Op::Mul, SortId::INT, &factors)
        } else {
            let reals: Vec<TermId> = factors.iter().map(|&factor| terms.to_real(factor)).collect();
            terms.mk(Op::Mul, SortId::REAL, &reals)
        };
        self.factors.insert(monomial, factors);
        Some(monomial)
    }
}

/// `weight · product` as a number times one term, if all its other factors are numbers.
fn scaled_term(terms: &Terms, product: TermId, weight: &Rational) -> Option<(Rational, TermId)> {
    let args = terms.args(product);
    let inner = args.iter().position(|&arg| terms.as_number(arg).is_none()).unwrap_or(0);
    let mut scale = weight.clone();
    for &arg in args[..inner].iter().chain(&args[inner + 1..]) {
        let factor = terms.as_number(arg)?;
        if !affords(terms, &scale, factor) {
            return None;
        }
        scale *= factor;
    }
    Some((scale, args[inner]))
}
