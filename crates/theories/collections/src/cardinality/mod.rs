//! Cardinality, by reduction to linear integer arithmetic.
//!
//! A measure gives each collection of a [`Space`] an integer term that counts some of its elements:
//! all of them, those without a name, or those left after some regions are taken out. A region is the
//! vector of one element's counts, so the value of a measure must be a sum of regions. Linear facts
//! that hold of every region bound a measure from above. When its value obeys them, it is taken apart
//! into regions, which either succeeds or yields a new fact.

mod decompose;
mod facts;
mod families;
mod meaning;
mod named;
mod regions;
mod space;
mod structure;

use bough_lang_collections::CollectionTerms;
use bough_num::Rational;
use bough_term::{SortId, Statistics, TermId};
use bough_theory::{Context, ScopedCell, scoped};
use rustc_hash::FxHashMap;

use crate::registry::{Once, Registry, Snapshot};
use decompose::Analysis;
use facts::Candidate;
use meaning::Meaning;
use named::Named;
pub(crate) use space::Space;

/// Elements that have the same counts in all collections of a space.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    pub(crate) counts: Vec<Rational>,
    pub(crate) size: Rational,
}

#[derive(Default)]
pub(crate) struct Counters {
    queries: u64,
    cuts: u64,
    families: u64,
}

#[derive(Default)]
pub(crate) struct Counting {
    named: ScopedCell<FxHashMap<SortId, Named>>,
    /// By the terms of their measure and the formulas of their links.
    analyses: FxHashMap<Vec<TermId>, Analysis>,
    counters: Counters,
}

scoped!(Counting { follows: named; resets: analyses; keeps: counters });

fn cardinalities(cx: &mut Context, space: &Space) -> Vec<TermId> {
    space.terms.iter().map(|&term| cx.terms.card(term)).collect()
}

fn values_of(cx: &Context, measure: &[TermId]) -> Option<Vec<Rational>> {
    measure.iter().map(|&term| cx.terms.as_number(cx.early_value(term)?).cloned()).collect()
}

impl Counting {
    /// States what the operators say of whole cardinalities. Says whether any of that was new.
    pub(crate) fn relate_cardinalities(
        cx: &mut Context,
        registry: &mut Registry,
        space: &Space,
    ) -> bool {
        let (mut added, measure) = (space.is_incomplete, cardinalities(cx, space));
        for at in
            (0..measure.len()).filter(|&at| registry.done.insert(Once::Structure(measure[at])))
        {
            structure::state_for_cardinality(cx, space.terms[at]);
            added = true;
        }
        added
    }

    /// Defines the measure that leaves out the named elements.
    pub(crate) fn set_named_apart(
        &mut self,
        cx: &mut Context,
        registry: &mut Registry,
        snapshot: &Snapshot,
        space: &Space,
    ) {
        self.named.entry(space.sort).or_default().extend(cx, registry, snapshot, space);
    }

    fn anonymous(&self, cx: &mut Context, space: &Space) -> Vec<TermId> {
        let named = self.named.get(&space.sort).cloned().unwrap_or_default();
        space.terms.iter().map(|&term| named.remainder(cx.terms, term)).collect()
    }

    fn key(&self, cx: &mut Context, space: &Space) -> Vec<TermId> {
        let links = space.links.iter().map(|link| link.formula);
        self.anonymous(cx, space).into_iter().chain(links).collect()
    }

    pub(crate) fn wanted_values(
        &mut self,
        cx: &mut Context,
        space: &Space,
        wanted: &mut Vec<TermId>,
    ) {
        wanted.extend(cardinalities(cx, space).into_iter().chain(self.anonymous(cx, space)));
        if let Some(analysis) = self.analyses.get(&self.key(cx, space)) {
            analysis.families.wanted_values(wanted);
        }
    }

    /// The regions of the elements without a name, unless a lemma rejects the integers' values.
    pub(crate) fn regions(&mut self, cx: &mut Context, space: &Space) -> Option<Vec<Region>> {
        let (key, whole, anonymous) =
            (self.key(cx, space), cardinalities(cx, space), self.anonymous(cx, space));
        let analysis = self.analyses.entry(key).or_insert_with(|| {
            let meaning = self.named.get(&space.sort).map(|named| named.meaning.clone());
            Analysis::new(cx, space, anonymous, meaning.unwrap_or_default())
        });
        let values = values_of(cx, &whole)?;
        let candidate =
            Candidate { space, measure: &whole, meaning: &Meaning::default(), point: &values };
        if analysis.facts.reject_by_inclusions(cx, candidate) {
            return None;
        }
        analysis.run(cx, space, &mut self.counters)
    }

    pub(crate) fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("collections.region-queries", self.counters.queries);
        statistics.add("collections.cuts", self.counters.cuts);
        statistics.add("collections.families", self.counters.families);
    }
}
