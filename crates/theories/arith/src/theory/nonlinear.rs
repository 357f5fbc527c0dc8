//! Nonlinear products, which the simplex sees as opaque variables.
//!
//! When a candidate model fails and has `x·y` wrong at the point `(a, b)`, the sign rule is stated
//! for `(x - a)·(y - b)`, which is linear in `x`, `y` and their product. These tangent planes exclude
//! the candidate but need not converge, so their number is limited.

use bough_num::Rational;
use bough_term::{Op, TermId};
use bough_theory::{Context, Lemma};

use super::Arithmetic;

const MAX_ROUNDS: u32 = 200;
/// Points with more bits are a sign of closing in on an irrational solution.
const MAX_POINT_BITS: usize = 96;

#[derive(Default)]
pub(super) struct Products {
    /// Each product, and its two factors.
    pub(super) terms: Vec<[TermId; 3]>,
    /// The refinements made for this query.
    pub(super) rounds: u32,
}

impl Arithmetic {
    pub(super) fn register_product(&mut self, cx: &mut Context, product: TermId) {
        let args = cx.terms.arg_list(product);
        let (left, right) = args.split_at(args.len() / 2);
        let [x, y] = [left, right].map(|factors| match factors {
            [only] => *only,
            _ => cx.terms.mk(Op::Mul, cx.terms.sort(product), factors),
        });
        self.products.terms.push([product, x, y]);
        add_tangents(cx, [product, x, y], &Rational::ZERO, &Rational::ZERO);
    }

    pub(super) fn refine_products(&mut self, cx: &mut Context) {
        let (mut broken, mut refined) = (false, false);
        for &terms in &self.products.terms {
            let [product, a, b] = terms.map(|term| self.value_of(cx.terms, term));
            if product != &a * &b {
                broken = true;
                let small = a.bit_length().max(b.bit_length()) <= MAX_POINT_BITS;
                if small && self.products.rounds < MAX_ROUNDS {
                    refined = true;
                    add_tangents(cx, terms, &a, &b);
                }
            }
        }
        self.products.rounds += u32::from(refined);
        if broken && !refined {
            cx.give_up("nonlinear arithmetic is beyond the linear lemmas that were tried");
        }
    }
}

/// States that `(x - a)·(y - b)` has the product of the signs of its factors.
fn add_tangents(cx: &mut Context, [product, x, y]: [TermId; 3], a: &Rational, b: &Rational) {
    let sort = cx.terms.sort(product);
    let summands = [
        cx.terms.scale(b.clone(), x),
        cx.terms.scale(a.clone(), y),
        cx.terms.number(-(a * b), sort),
    ];
    let plane = cx.terms.sum(sort, &summands);
    let [a, b] = [a, b].map(|value| cx.terms.number(value.clone(), sort));
    // For each difference, that it is at most 0 and that it is at least 0.
    let [x, y, gap] = [(x, a), (y, b), (product, plane)]
        .map(|(left, right)| [cx.terms.le(left, right), cx.terms.le(right, left)]);
    for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let same = usize::from(i == j);
        let weak = [cx.terms.not(x[i]), cx.terms.not(y[j]), gap[same]];
        let strict = [x[i], y[j], cx.terms.not(gap[1 - same])];
        for clause in [weak, strict] {
            cx.lemma(Lemma::new("arith.tangent", &clause).about(product));
        }
    }
}
