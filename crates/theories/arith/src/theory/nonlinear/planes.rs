//! Tangent-plane lemmas: the sign rule for `(x - a)·(y - b)`, which is linear in `x`, `y` and their product.

use bough_num::Rational;
use bough_term::{TermId, Terms};
use bough_theory::{Context, Lemma, Rule};

/// A term that equals the product of two others.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::theory) struct Product {
    pub(super) whole: TermId,
    pub(super) factors: [TermId; 2],
}

/// A product with the values that the candidate gives its three terms.
pub(super) struct Valued {
    pub(super) product: Product,
    /// The product whose relevancy its lemmas follow.
    origin: TermId,
    whole: Rational,
    pub(super) factors: [Rational; 2],
}

/// The signs of the two differences and of their product, as each of the clauses has them.
type Signs = [i32; 3];

fn sign(value: &Rational) -> i32 {
    i32::from(value.is_positive()) - i32::from(value.is_negative())
}

impl Valued {
    pub(super) fn new(product: Product, value_of: impl Fn(TermId) -> Rational) -> Self {
        let (whole, factors) = (value_of(product.whole), product.factors.map(&value_of));
        Self { product, origin: product.whole, whole, factors }
    }

    /// The length of the longest of the three values.
    pub(super) fn bit_length(&self) -> usize {
        self.factors.iter().map(Rational::bit_length).fold(self.whole.bit_length(), usize::max)
    }

    pub(super) fn is_wrong(&self) -> bool {
        self.whole != &self.factors[0] * &self.factors[1]
    }

    fn signs(&self, [a, b]: [&Rational; 2]) -> Signs {
        let [x, y] = &self.factors;
        [x - a, y - b, &self.whole - b * x - a * y + a * b].each_ref().map(sign)
    }

    /// Whether the values break the sign rule at this point.
    pub(super) fn breaks(&self, point: [&Rational; 2]) -> bool {
        let [x, y, product] = self.signs(point);
        x * y != product
    }

    /// This product plus a multiple of another, if they share a factor. That comes second.
    pub(super) fn combine(&self, terms: &mut Terms, other: &Self, scale: i64) -> Option<Self> {
        let is_shared =
            |&(i, j): &(usize, usize)| self.product.factors[i] == other.product.factors[j];
        let (i, j) = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().find(is_shared)?;
        let scale = Rational::from(scale);
        let mut add = |first: TermId, other: TermId| {
            let multiple = terms.scale(scale.clone(), other);
            terms.sum(terms.sort(first), &[first, multiple])
        };
        let gap = add(self.product.factors[1 - i], other.product.factors[1 - j]);
        Some(Self {
            product: Product {
                whole: add(self.product.whole, other.product.whole),
                factors: [gap, self.product.factors[i]],
            },
            origin: self.origin,
            whole: &self.whole + &scale * &other.whole,
            factors: [
                &self.factors[1 - i] + &scale * &other.factors[1 - j],
                self.factors[i].clone(),
            ],
        })
    }
}

/// Adds the clauses that `is_wanted` accepts. It is given the signs that a clause is about, and whether the
/// clause is about strict signs.
fn add(
    cx: &mut Context,
    product: Product,
    origin: TermId,
    [a, b]: [&Rational; 2],
    is_wanted: impl Fn(Signs, bool) -> bool,
) {
    let (sort, [x, y]) = (cx.terms.sort(product.whole), product.factors);
    let summands = [
        cx.terms.scale(b.clone(), x),
        cx.terms.scale(a.clone(), y),
        cx.terms.number(-(a * b), sort),
    ];
    let plane = cx.terms.sum(sort, &summands);
    let [a, b] = [a, b].map(|value| cx.terms.number(value.clone(), sort));
    let sides = [(x, a), (y, b), (product.whole, plane)];
    let rules = [[-1, -1, 1], [-1, 1, -1], [1, -1, -1], [1, 1, 1]].into_iter();
    for (signs, is_strict) in rules.flat_map(|signs| [(signs, false), (signs, true)]) {
        if is_wanted(signs, is_strict) {
            let mut clause = [0, 1, 2].map(|at| {
                let (low, high) =
                    if signs[at] < 0 { sides[at] } else { (sides[at].1, sides[at].0) };
                if is_strict { cx.terms.lt(low, high) } else { cx.terms.le(low, high) }
            });
            clause[..2].iter_mut().for_each(|premise| *premise = cx.terms.not(*premise));
            cx.lemma(Lemma::new(Rule::ArithTangent, &clause).about(origin));
        }
    }
}

pub(super) fn add_all(cx: &mut Context, product: Product, point: [&Rational; 2]) {
    add(cx, product, product.whole, point, |_, _| true);
}

pub(super) fn add_broken(cx: &mut Context, valued: &Valued, point: [&Rational; 2]) {
    let actual = valued.signs(point);
    add(cx, valued.product, valued.origin, point, |signs, is_strict| {
        let holds = |at: usize| actual[at] == signs[at] || actual[at] == 0 && !is_strict;
        holds(0) && holds(1) && !holds(2)
    });
}
