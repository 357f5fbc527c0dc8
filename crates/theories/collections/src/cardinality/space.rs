//! Finds the collections that must be counted together under the current assignment.
//!
//! Those are the ones that operators, inclusions and equalities connect to a cardinality, a universe or
//! a range. Any other collection can do without elements that have no name.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{Cardinality, SortId, TermId};
use bough_theory::{Context, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::registry::{Snapshot, class_of};

/// An inclusion or equality that holds under the assignment, between two positions of a space.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub(crate) inner: usize,
    pub(crate) outer: usize,
    pub(crate) is_equality: bool,
    pub(crate) formula: TermId,
}

/// The counted collections of one sort.
pub(crate) struct Space {
    pub(crate) sort: SortId,
    /// Each comes after its arguments.
    pub(crate) terms: Vec<TermId>,
    positions: FxHashMap<TermId, usize>,
    pub(crate) links: Vec<Link>,
    /// The positions of disjoint ranges, of which every other range is a union.
    pub(crate) intervals: Vec<usize>,
    /// Whether the elements without a name come from a limited supply, which named ones use up too.
    pub(crate) is_bounded: bool,
    /// Whether terms that it needs were only just asked for.
    pub(crate) is_incomplete: bool,
}

impl Space {
    pub(crate) fn all(cx: &mut Context, snapshot: &Snapshot) -> Vec<Self> {
        let mut pending: Vec<TermId> =
            snapshot.cards.iter().map(|&card| cx.terms.arg(card, 0)).collect();
        for &(term, operator) in &snapshot.builders {
            if matches!(operator, Operator::Universe | Operator::Range) {
                pending.push(term);
            }
        }
        if pending.is_empty() {
            return Vec::new();
        }
        // For each class, the groups of terms that must be counted if it is.
        let mut groups: FxHashMap<Node, Vec<TermId>> = FxHashMap::default();
        let members = |cx: &Context, group: TermId| match cx.terms.collection_op(group) {
            Some(Operator::Subset) => cx.terms.args(group).to_vec(),
            Some(operator) if operator.combines() => [cx.terms.args(group), &[group]].concat(),
            _ => vec![group],
        };
        let builders = snapshot.builders.iter().map(|builder| builder.0);
        for group in builders.chain(snapshot.inclusions.iter().copied()) {
            for member in members(cx, group) {
                groups.entry(class_of(cx, member)).or_default().push(group);
            }
        }
        let mut counted = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if counted.insert(term) {
                let due = groups.remove(&class_of(cx, term)).unwrap_or_default();
                pending.extend(due.into_iter().flat_map(|group| members(cx, group)));
            }
        }
        let mut counted: Vec<TermId> = counted.into_iter().collect();
        counted.sort_unstable_by_key(|&term| (cx.terms.sort(term), term));
        let by_sort: Vec<&[TermId]> =
            counted.chunk_by(|&a, &b| cx.terms.sort(a) == cx.terms.sort(b)).collect();
        by_sort.into_iter().map(|terms| Self::new(cx, snapshot, terms)).collect()
    }

    fn new(cx: &mut Context, snapshot: &Snapshot, terms: &[TermId]) -> Self {
        let sort = cx.terms.sort(terms[0]);
        let positions = terms.iter().copied().zip(0..).collect();
        let mut space = Self {
            sort,
            terms: terms.to_vec(),
            positions,
            links: Vec::new(),
            intervals: Vec::new(),
            is_bounded: false,
            is_incomplete: false,
        };
        let mut first_of_class: FxHashMap<Node, usize> = FxHashMap::default();
        for (at, &term) in terms.iter().enumerate() {
            let first = *first_of_class.entry(class_of(cx, term)).or_insert(at);
            if first != at {
                let formula = cx.terms.eq(terms[first], term);
                space.links.push(Link { inner: first, outer: at, is_equality: true, formula });
            }
        }
        for &formula in &snapshot.inclusions {
            let position = |side| space.positions.get(&cx.terms.arg(formula, side));
            if let (Some(&inner), Some(&outer)) = (position(0), position(1)) {
                space.links.push(Link { inner, outer, is_equality: false, formula });
            }
        }
        if let Cardinality::Finite(_) = cx.terms.cardinality(cx.terms.sort_params(sort)[0]) {
            let universe = cx.terms.mk_collection(Operator::Universe, sort, &[]);
            space.require(cx, universe);
        }
        space.cut_ranges(cx);
        space
    }

    /// Has a supply of elements join the space.
    fn require(&mut self, cx: &mut Context, term: TermId) -> Option<usize> {
        self.is_bounded = true;
        let position = self.positions.get(&term).copied();
        if position.is_none() {
            cx.introduce(term);
            cx.mark_relevant(term, self.terms[0]);
            self.is_incomplete = true;
        }
        position
    }

    fn cut_ranges(&mut self, cx: &mut Context) {
        let ranges = self.terms.iter().filter_map(|&term| cx.terms.range_bounds(term));
        let ranges: Vec<_> = ranges.filter(|(first, last)| first <= last).collect();
        let mut cuts: Vec<Rational> =
            ranges.iter().flat_map(|(first, last)| [first.clone(), last + Rational::ONE]).collect();
        cuts.sort();
        cuts.dedup();
        let is_covered =
            |at: &Rational| ranges.iter().any(|(first, last)| first <= at && at <= last);
        for ends in cuts.windows(2).filter(|ends| is_covered(&ends[0])) {
            let bounds = [cx.terms.int(ends[0].clone()), cx.terms.int(&ends[1] - Rational::ONE)];
            let interval = cx.terms.mk_collection(Operator::Range, self.sort, &bounds);
            let position = self.require(cx, interval);
            self.intervals.extend(position);
        }
    }

    pub(crate) fn contains(&self, term: TermId) -> bool {
        self.positions.contains_key(&term)
    }

    pub(crate) fn position(&self, term: TermId) -> usize {
        self.positions[&term]
    }

    /// The intervals that make up the range at this position.
    pub(crate) fn intervals_in(&self, terms: &bough_term::Terms, range: usize) -> Vec<usize> {
        let bounds = |at: usize| terms.range_bounds(self.terms[at]);
        let Some((first, last)) = bounds(range) else { return Vec::new() };
        let is_inside =
            |&at: &usize| bounds(at).is_some_and(|part| first <= part.0 && part.1 <= last);
        self.intervals.iter().copied().filter(is_inside).collect()
    }
}
