//! Nonlinear products, which the simplex sees as opaque variables, by incremental linearisation (Cimatti,
//! Griggio, Irfan, Roveri and Sebastiani, TOCL 2018).
//!
//! When a candidate model fails and has a product wrong, the most general lemma that it breaks is added:
//! the product multiplied out, a plane through its factors' bounds, a comparison with a product that
//! shares a factor, or last the planes through the candidate's own point. Those need not converge, so
//! rounds are limited.

mod expand;
mod planes;

use bough_num::Rational;
use bough_term::{ATOM_LIMIT, Linear, TermId};
use bough_theory::{Cause, Context, ScopedVec};

use super::Arithmetic;
use crate::simplex::Side;
use planes::{Product, Valued};

const MAX_ROUNDS: u32 = 400;
/// Fractions with more bits are a sign of closing in on an irrational solution.
const MAX_DENOMINATOR_BITS: usize = 64;
const MAX_POINT_BITS: usize = 1024;
/// Products with longer values are not refined, since one step on them could outlast a time limit.
const MAX_VALUE_BITS: usize = 1 << 14;
/// The comparisons with other products that one product gets in one round.
const MAX_COMPARISONS: usize = 4;

/// The points at which products change their ways.
const LANDMARKS: [Rational; 3] = [Rational::ZERO, Rational::ONE, Rational::MINUS_ONE];

#[derive(Default)]
pub(super) struct Products {
    /// A product of more than two factors may be here with several splits, and is here again once it is
    /// expanded.
    pub(super) terms: ScopedVec<(Product, bool)>,
    /// The refinements made for this query.
    pub(super) rounds: u32,
}

impl Arithmetic {
    pub(super) fn register_product(&mut self, cx: &mut Context, term: TermId) {
        let product = expand::halves(cx.terms, term);
        self.products.terms.push((product, false));
        planes::add_all(cx, product, [&Rational::ZERO; 2]);
    }

    pub(super) fn refine_products(&mut self, cx: &mut Context) {
        let relevant = self.products.terms.iter().filter(|entry| cx.is_relevant(entry.0.whole));
        let mut all: Vec<Valued> = relevant
            .map(|entry| Valued::new(entry.0, |term| self.value_of(cx.terms, term)))
            .collect();
        all.sort_by_key(|valued| valued.product);
        all.dedup_by_key(|valued| valued.product);
        let count = all.len();
        all.retain(|valued| valued.bit_length() <= MAX_VALUE_BITS);
        let (mut is_broken, mut is_refined) = (all.len() < count, false);
        for valued in all.iter().filter(|valued| valued.is_wrong()) {
            is_broken = true;
            if self.products.rounds < MAX_ROUNDS && cx.terms.meter().spend(all.len() as u64).is_ok()
            {
                is_refined |= self.expand(cx, valued.product)
                    || self.bound(cx, valued) | compare(cx, valued, &all)
                    || touch(cx, valued);
            }
        }
        self.products.rounds += u32::from(is_refined);
        if is_broken && !is_refined {
            let detail = "nonlinear arithmetic is beyond the linear lemmas that were tried";
            cx.give_up(Cause::NonlinearArithmetic, detail);
        }
    }

    /// Multiplies a product out and splits it in the other ways, once. Says whether that gave a lemma.
    fn expand(&mut self, cx: &mut Context, product: Product) -> bool {
        let is_done =
            |&(other, is_expanded): &(Product, bool)| is_expanded && other.whole == product.whole;
        if self.products.terms.iter().any(is_done) {
            return false;
        }
        self.products.terms.push((product, true));
        if expand::distribute(cx, product.whole) {
            return true;
        }
        let mut others = expand::splits(cx.terms, product.whole);
        others.retain(|&other| other != product);
        for &other in &others {
            self.products.terms.push((other, true));
            planes::add_all(cx, other, [&Rational::ZERO; 2]);
        }
        !others.is_empty()
    }

    /// Adds the planes through the corners of the factors' bounds that the candidate breaks.
    fn bound(&self, cx: &mut Context, valued: &Valued) -> bool {
        let [first, second] = valued.product.factors.map(|factor| {
            let form = Linear::of(cx.terms, factor, ATOM_LIMIT);
            let end = |side: Side| {
                form.monomials.iter().try_fold(form.constant.clone(), |sum, (leaf, coefficient)| {
                    let var = self.variables.of_leaf(*leaf)?;
                    let limit = self.simplex.limit(var, side.times(coefficient))?;
                    Some(sum + &limit.real * coefficient)
                })
            };
            let mut points: Vec<Rational> = Side::BOTH.into_iter().filter_map(end).collect();
            points.extend(LANDMARKS);
            points.retain(|point| point.bit_length() <= MAX_POINT_BITS);
            points
        });
        let corners = first.iter().flat_map(|a| second.iter().map(move |b| [a, b]));
        let broken: Vec<_> = corners.filter(|&corner| valued.breaks(corner)).take(2).collect();
        broken.iter().for_each(|&corner| planes::add_broken(cx, valued, corner));
        !broken.is_empty()
    }
}

/// Compares `x·z` with each `y·z`: their difference is the product of `x - y` and `z`. Where few products
/// share a factor, as the quotients of one divisor do, a third is added or taken away too.
fn compare(cx: &mut Context, valued: &Valued, all: &[Valued]) -> bool {
    let others = all.iter().filter(|other| other.product.whole != valued.product.whole);
    let pairs: Vec<(Valued, &Valued)> =
        others.filter_map(|other| Some((valued.combine(cx.terms, other, -1)?, other))).collect();
    let mut triples = Vec::new();
    let few = if pairs.len() <= MAX_COMPARISONS { &pairs[..] } else { &[] };
    for (pair, second) in few {
        for (_, third) in pairs.iter().filter(|third| third.1.product.whole != second.product.whole)
        {
            triples
                .extend([1, -1].into_iter().filter_map(|sign| pair.combine(cx.terms, third, sign)));
        }
    }
    let (landmarks, mut added) = (LANDMARKS, 0);
    for combined in pairs.iter().map(|pair| &pair.0).chain(&triples) {
        let mut corners = landmarks.iter().map(|gap| [gap, &landmarks[0]]);
        if let Some(corner) =
            corners.find(|&corner| added < MAX_COMPARISONS && combined.breaks(corner))
        {
            planes::add_broken(cx, combined, corner);
            added += 1;
        }
    }
    added > 0
}

/// Adds the planes through the candidate's own point, if that is not too fine.
fn touch(cx: &mut Context, valued: &Valued) -> bool {
    let is_coarse = |value: &Rational| {
        value.bit_length() <= MAX_POINT_BITS
            && value.denominator().bit_length() <= MAX_DENOMINATOR_BITS
    };
    let is_coarse = valued.factors.iter().all(is_coarse);
    if is_coarse {
        planes::add_all(cx, valued.product, valued.factors.each_ref());
    }
    is_coarse
}
