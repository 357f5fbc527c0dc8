//! Picks better values for the elements of a large set that no term names.
//!
//! The theory of sets only counts them, and fills in any values. A bridge out of a set keeps its value
//! when an element is added that the value absorbs, as a maximum does a smaller number. So each unnamed
//! element is replaced by one that all bridges on its sets absorb. The replacement is injective, which
//! keeps every relation between the sets.

use std::collections::BTreeMap;

use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{SortId, TermId, Terms};
use bough_theory::{Context, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::evaluate::{MAX_LISTED, spanned};
use crate::source::Source;
use crate::theory::Application;

/// Fewer unnamed elements than this are left to unfolding.
const FEWEST: usize = 3;
/// How many values in a row may fail before a direction of search is given up.
const PATIENCE: usize = 128;

fn members(terms: &mut Terms, value: TermId) -> Option<Vec<TermId>> {
    let mut members = Vec::new();
    for piece in terms.pieces(value)? {
        let room = MAX_LISTED.saturating_sub(members.len() as u64);
        members.extend(spanned(terms, piece.first, &piece.span, room)?);
    }
    Some(members)
}

/// Whether the element leaves the candidate value of each application as it is.
fn is_absorbed(
    cx: &mut Context,
    model: &mut Model,
    applications: &[Application],
    element: TermId,
) -> bool {
    applications.iter().all(|application| {
        let Some(value) = cx.node(application.term).and_then(|node| cx.candidate_value(node))
        else {
            return false;
        };
        let unit = application.bridge.unit_at(cx.terms, element);
        let joined = application.bridge.combined(cx.terms, unit, value);
        model.evaluate(cx.terms, joined) == Ok(value)
    })
}

/// Changes the constants of one sort of sets. Gives up, and changes nothing, if it finds too few values.
pub(crate) fn absorb(
    cx: &mut Context,
    model: &mut Model,
    source: Source,
    applications: &[Application],
) -> Option<()> {
    let (mut named, mut constants) = (Vec::new(), Vec::new());
    for node in cx.egraph().nodes() {
        let term = cx.egraph().term(node);
        if cx.terms.sort(term) == source.sort && cx.terms.is_free_constant(term) {
            constants.push((term, members(cx.terms, cx.candidate_value(node)?)?));
        } else if cx.terms.args(term).get(1).is_some_and(|&set| cx.terms.sort(set) == source.sort)
            && cx.is_relevant(term)
            && cx.terms.collection_op(term) == Some(Operator::Amount)
            && !cx.terms.is_bag(source.sort)
        {
            named.push(cx.candidate_value(cx.egraph().args(node)[0])?);
        }
    }
    named.sort_unstable();
    named.dedup();
    let mut holders: BTreeMap<TermId, Vec<usize>> = BTreeMap::new();
    for (at, application) in applications.iter().enumerate() {
        for member in members(cx.terms, cx.candidate_value(application.node)?)? {
            if named.binary_search(&member).is_err() {
                holders.entry(member).or_default().push(at);
            }
        }
    }
    if holders.len() < FEWEST {
        return None;
    }
    let listed = constants.iter().flat_map(|constant| &constant.1);
    let mut used: FxHashSet<TermId> = listed.chain(&named).chain(holders.keys()).copied().collect();
    let mut groups: BTreeMap<Vec<usize>, Vec<TermId>> = BTreeMap::new();
    holders
        .into_iter()
        .for_each(|(member, pattern)| groups.entry(pattern).or_default().push(member));
    let mut images: FxHashMap<TermId, TermId> = FxHashMap::default();
    for (pattern, mut unfit) in groups {
        let applications: Vec<Application> = pattern.iter().map(|&at| applications[at]).collect();
        unfit.retain(|&member| !is_absorbed(cx, model, &applications, member));
        for (mut rank, step) in directions(cx.terms, source.element, &named) {
            let mut failures = 0;
            while !unfit.is_empty()
                && failures < PATIENCE
                && is_rank(cx.terms, source.element, &rank)
            {
                cx.terms.meter().spend(4).ok()?;
                let value = cx.terms.nth_value(source.element, &rank);
                rank += &step;
                if used.contains(&value) {
                    continue;
                }
                if is_absorbed(cx, model, &applications, value) {
                    used.insert(value);
                    images.insert(unfit.pop()?, value);
                    failures = 0;
                } else {
                    failures += 1;
                }
            }
        }
        if !unfit.is_empty() {
            return None;
        }
    }
    if images.is_empty() {
        return Some(());
    }
    for (constant, mut elements) in constants {
        elements.iter_mut().for_each(|element| *element = *images.get(element).unwrap_or(element));
        let listing = source.listing(cx.terms, &elements);
        let value = model.evaluate(cx.terms, listing).ok()?;
        model.set(cx.terms, constant, value);
    }
    Some(())
}

/// Where to look: upwards from the first value, and for integers both ways from each named one.
fn directions(terms: &Terms, sort: SortId, named: &[TermId]) -> Vec<(Rational, Rational)> {
    let named = if sort == SortId::INT { named } else { &[] };
    let starts = named.iter().filter_map(|&value| terms.as_number(value).cloned());
    let both_ways = |start: Rational| [(start.clone(), Rational::ONE), (start, -Rational::ONE)];
    starts.chain([Rational::ZERO]).flat_map(both_ways).collect()
}

fn is_rank(terms: &Terms, sort: SortId, rank: &Rational) -> bool {
    sort.is_numeric()
        || !rank.is_negative()
            && terms.cardinality(sort).small().is_none_or(|count| *rank < count.into())
}
