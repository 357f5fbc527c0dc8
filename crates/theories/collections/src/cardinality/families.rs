//! Hands regions to the search, which then chooses how many elements each has.
//!
//! A family is a region plus any vector from the cone of changes under which every operator stays in
//! the same case; for sets that is the region alone. The elements of a family add up to a multiple of
//! the region plus one such vector, which is linear. What is left is a new measure, of the regions
//! outside all families. By Dickson's lemma finitely many families leave nothing, so this closes the
//! gap between rational and whole numbers of elements.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::{Context, Lemma, Premise, Rule};

use super::meaning::{Meaning, Test};
use super::regions::RegionSolver;
use super::{Region, Space, structure, values_of};

struct Family {
    base: Vec<Rational>,
    size: TermId,
    /// What its elements have in all beyond the base. Empty for sets.
    surplus: Vec<TermId>,
}

pub(crate) struct Families {
    list: Vec<Family>,
    /// The measure of the unnamed elements that are in no family.
    pub(crate) rest: Vec<TermId>,
    pub(crate) meaning: Meaning,
}

impl Families {
    pub(crate) fn new(measure: Vec<TermId>, meaning: Meaning) -> Self {
        Self { list: Vec::new(), rest: measure, meaning }
    }

    pub(crate) fn wanted_values(&self, wanted: &mut Vec<TermId>) {
        let sizes = self.list.iter().flat_map(|family| family.surplus.iter().chain([&family.size]));
        wanted.extend(sizes.chain(&self.rest));
    }

    /// The regions that the search has chosen. One element of each family takes the whole surplus.
    pub(crate) fn regions(&self, cx: &Context) -> Option<Vec<Region>> {
        let mut regions = Vec::new();
        for family in &self.list {
            let size = values_of(cx, &[family.size])?.pop()?;
            if size.is_positive() {
                let mut counts = family.base.clone();
                for (count, surplus) in counts.iter_mut().zip(values_of(cx, &family.surplus)?) {
                    *count += surplus;
                }
                regions.extend([
                    Region { counts: family.base.clone(), size: size - Rational::ONE },
                    Region { counts, size: Rational::ONE },
                ]);
            }
        }
        regions.retain(|region| region.size.is_positive());
        Some(regions)
    }

    pub(crate) fn extend(
        &mut self,
        cx: &mut Context,
        space: &Space,
        solver: &mut RegionSolver,
        bases: Vec<Vec<Rational>>,
    ) {
        let terms = &mut *cx.terms;
        let (zero, first_new) = (terms.int(0), self.list.len());
        let vector = |terms: &mut Terms, name: &str| {
            space.terms.iter().map(|_| terms.fresh_constant(name, SortId::INT)).collect::<Vec<_>>()
        };
        let rest = vector(terms, "rest");
        let mut sums: Vec<Vec<TermId>> = rest.iter().map(|&rest| vec![rest]).collect();
        // These hold when all new constants are 0, so they need not depend on the links.
        let rest_of = |_: &mut Terms, part| rest[space.position(part)];
        let mut limits: Vec<TermId> =
            space.terms.iter().map(|&term| structure::relation(terms, term, rest_of)).collect();
        for base in bases {
            let size = terms.fresh_constant("size", SortId::INT);
            let surplus =
                if terms.is_bag(space.sort) { vector(terms, "surplus") } else { Vec::new() };
            for (at, sum) in sums.iter_mut().enumerate() {
                if base[at].is_positive() {
                    sum.push(terms.scale(base[at].clone(), size));
                }
                sum.extend(surplus.get(at));
            }
            limits.push(terms.le(zero, size));
            if !surplus.is_empty() {
                let total = terms.sum(SortId::INT, &surplus);
                let (unused, no_surplus) = (terms.le(size, zero), terms.le(total, zero));
                limits.push(terms.implies(unused, no_surplus));
                limits.push(in_cone(terms, space, &base, &surplus));
            }
            let is_member = in_family(terms, space, &base, &solver.counts);
            solver.forbid(terms, is_member);
            self.list.push(Family { base, size, surplus });
        }
        let limits = terms.and(&limits);
        // These lemmas are about the old measure and the new.
        let mut both = std::mem::take(&mut self.meaning);
        if cx.wants_proofs() {
            let test = both.test.unwrap_or_else(|| Test::any(cx.terms, space.sort));
            self.meaning = meaning_after(cx.terms, space, test, &self.list[first_new..], &rest);
            both.symbols.extend_from_slice(&self.meaning.symbols);
        }
        let why = both.justify(cx, Rule::CollectionsFamilies);
        cx.lemma(Lemma::new(why.clone(), &[limits]));
        let broken: Vec<TermId> =
            space.links.iter().map(|link| cx.terms.not(link.formula)).collect();
        for (&whole, parts) in self.rest.iter().zip(&sums) {
            let sum = cx.terms.sum(SortId::INT, parts);
            for bound in [cx.terms.le(whole, sum), cx.terms.le(sum, whole)] {
                cx.lemma(Lemma::new(why.clone(), &[&broken[..], &[bound]].concat()).passive());
            }
        }
        // The families found so far bound the measure from below: try them alone first.
        let left_over = cx.terms.sum(SortId::INT, &rest);
        let suffice = cx.terms.le(left_over, zero);
        cx.split(suffice);
        self.rest = rest;
    }
}

/// What the constants of new families and of the rest stand for, if the old rest was the elements that pass a test.
fn meaning_after(
    terms: &mut Terms,
    space: &Space,
    mut test: Test,
    families: &[Family],
    rest: &[TermId],
) -> Meaning {
    let amounts: Vec<TermId> =
        space.terms.iter().map(|&term| terms.amount(test.element, term)).collect();
    let mut symbols = Vec::new();
    for Family { base, size, surplus } in families {
        let Some(at) = base.iter().position(Rational::is_positive) else { continue };
        let (is_member, support) = if terms.is_bag(space.sort) {
            (
                in_family(terms, space, base, &amounts),
                terms.collection(Operator::SetOf, &[space.terms[at]]),
            )
        } else {
            let agrees = |(&amount, count): (&TermId, &Rational)| {
                if count.is_zero() { terms.not(amount) } else { amount }
            };
            let literals: Vec<TermId> = amounts.iter().zip(base).map(agrees).collect();
            (terms.and(&literals), space.terms[at])
        };
        let (inside, is_other) = (test.and(terms, is_member), terms.not(is_member));
        // The size has a test of its own, so that no surplus cancels to a numeral.
        let members = inside.and(terms, TermId::TRUE).count(terms, support);
        symbols.push(Premise::Meaning(*size, members));
        for ((&surplus, &term), count) in surplus.iter().zip(&space.terms).zip(base) {
            let (all, least) = (inside.count(terms, term), terms.scale(count.clone(), members));
            symbols.push(Premise::Meaning(surplus, terms.minus(all, least)));
        }
        test = test.and(terms, is_other);
    }
    for (&rest, &term) in rest.iter().zip(&space.terms) {
        symbols.push(Premise::Meaning(rest, test.count(terms, term)));
    }
    Meaning { test: Some(test), symbols }
}

/// That an element with these counts is in the family of `base`.
fn in_family(terms: &mut Terms, space: &Space, base: &[Rational], counts: &[TermId]) -> TermId {
    let beyond = |(&count, base): (&TermId, &Rational)| {
        let base = terms.int(base.clone());
        terms.minus(count, base)
    };
    let change: Vec<TermId> = counts.iter().zip(base).map(beyond).collect();
    in_cone(terms, space, base, &change)
}

/// That adding `change` to a region in the family of `base` gives another.
fn in_cone(terms: &mut Terms, space: &Space, base: &[Rational], change: &[TermId]) -> TermId {
    let zero = terms.int(0);
    let mut bounds: Vec<(TermId, TermId)> = change.iter().map(|&change| (zero, change)).collect();
    for link in &space.links {
        bounds.push((change[link.inner], change[link.outer]));
        if link.is_equality {
            bounds.push((change[link.outer], change[link.inner]));
        }
    }
    for (at, &term) in space.terms.iter().enumerate() {
        let exactly = match terms.collection_op(term).filter(|operator| operator.builds()) {
            _ if !terms.is_bag(space.sort) => zero,
            None => continue,
            Some(operator) if !operator.combines() => zero,
            Some(operator) => {
                let args = terms.args(term);
                let (a, b) = (space.position(args[0]), space.position(args[args.len() - 1]));
                let (low, high) = if base[a] <= base[b] { (a, b) } else { (b, a) };
                match operator {
                    Operator::Remove | Operator::SetOf if base[b].is_zero() => {
                        bounds.push((change[b], zero))
                    }
                    Operator::Sum | Operator::Remove | Operator::SetOf => {}
                    _ => bounds.push((change[low], change[high])),
                }
                match operator {
                    Operator::Sum => terms.sum(SortId::INT, &[change[a], change[b]]),
                    Operator::Union => change[high],
                    Operator::Inter => change[low],
                    Operator::Minus => terms.minus(change[a], change[low]),
                    Operator::Remove if base[b].is_zero() => change[a],
                    _ => zero,
                }
            }
        };
        bounds.extend([(change[at], exactly), (exactly, change[at])]);
    }
    let bounds: Vec<TermId> = bounds.into_iter().map(|(low, high)| terms.le(low, high)).collect();
    terms.and(&bounds)
}
