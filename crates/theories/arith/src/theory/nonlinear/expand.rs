//! Other ways to write a product: multiplied out into sorted monomials, or split at each factor.

use bough_num::Rational;
use bough_term::{ATOM_LIMIT, Linear, Op, SortId, TermId, Terms};
use bough_theory::{Context, Lemma, Rule};

use super::planes::Product;
use crate::simplex::collect_like_terms;

const MAX_MONOMIALS: usize = 64;
const MAX_DEGREE: usize = 8;
/// Without a bound, a tower of squares would double the length of a number at each level.
const MAX_COEFFICIENT_BITS: usize = 1 << 12;
/// A product of more factors is split only in the middle.
const MAX_SPLIT_FACTORS: usize = 4;

fn product_of(terms: &mut Terms, sort: SortId, factors: &[TermId]) -> TermId {
    match factors {
        [] => terms.number(Rational::ONE, sort),
        [only] => *only,
        _ => terms.mk(Op::Mul, sort, factors),
    }
}

pub(super) fn halves(terms: &mut Terms, whole: TermId) -> Product {
    let (sort, args) = (terms.sort(whole), terms.arg_list(whole));
    let (left, right) = args.split_at(args.len() / 2);
    Product { whole, factors: [left, right].map(|factors| product_of(terms, sort, factors)) }
}

/// Each factor against the rest, and a square as such.
pub(super) fn splits(terms: &mut Terms, whole: TermId) -> Vec<Product> {
    let (sort, args) = (terms.sort(whole), terms.arg_list(whole));
    let mut found = Vec::new();
    for at in (0..args.len()).filter(|&at| {
        (3..=MAX_SPLIT_FACTORS).contains(&args.len()) && !args[..at].contains(&args[at])
    }) {
        let rest = product_of(terms, sort, &[&args[..at], &args[at + 1..]].concat());
        found.push(Product { whole, factors: [args[at], rest] });
    }
    if args.len() > 2 && args.chunks(2).all(|pair| pair.len() == 2 && pair[0] == pair[1]) {
        let root = product_of(terms, sort, &args.iter().copied().step_by(2).collect::<Vec<_>>());
        found.push(Product { whole, factors: [root; 2] });
    }
    found
}

/// The product as a sum of monomials, unless that is long.
fn polynomial(terms: &mut Terms, whole: TermId) -> Option<TermId> {
    let (sort, mut monomials) = (terms.sort(whole), Vec::new());
    // Each has its coefficient, its leaves so far, and the factors that are still to be opened.
    let mut work = vec![(Rational::ONE, Vec::new(), terms.args(whole).to_vec())];
    while let Some((coefficient, mut leaves, mut rest)) = work.pop() {
        if monomials.len() + work.len() >= MAX_MONOMIALS || leaves.len() + rest.len() > MAX_DEGREE {
            return None;
        }
        let Some(factor) = rest.pop() else {
            leaves.sort_unstable();
            monomials.push((product_of(terms, sort, &leaves), coefficient));
            continue;
        };
        let form = Linear::of(terms, factor, ATOM_LIMIT);
        let numbers = form.monomials.iter().map(|(_, scale)| scale).chain([&form.constant]);
        let widest = numbers.map(Rational::bit_length).max().unwrap_or(0);
        if coefficient.bit_length() + widest > MAX_COEFFICIENT_BITS {
            return None;
        }
        if !form.constant.is_zero() {
            work.push((&coefficient * &form.constant, leaves.clone(), rest.clone()));
        }
        for (leaf, scale) in form.monomials {
            let (mut leaves, mut rest) = (leaves.clone(), rest.clone());
            match terms.op(leaf) {
                Op::Mul if terms.sort(leaf) == sort => rest.extend_from_slice(terms.args(leaf)),
                _ => leaves.push(if sort == SortId::REAL { terms.to_real(leaf) } else { leaf }),
            }
            work.push((&coefficient * &scale, leaves, rest));
        }
    }
    collect_like_terms(&mut monomials);
    let summands: Vec<TermId> =
        monomials.into_iter().map(|(term, scale)| terms.scale(scale, term)).collect();
    Some(terms.sum(sort, &summands))
}

/// Equates a product with its polynomial, and says whether that is another term.
pub(super) fn distribute(cx: &mut Context, whole: TermId) -> bool {
    let Some(sum) = polynomial(cx.terms, whole).filter(|&sum| sum != whole) else { return false };
    for bound in [cx.terms.le(whole, sum), cx.terms.le(sum, whole)] {
        cx.lemma(Lemma::new(Rule::ArithDistribute, &[bound]).about(whole));
    }
    true
}
