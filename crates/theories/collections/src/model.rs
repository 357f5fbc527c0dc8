//! Builds the values of collections from their named members and their share of each region.

use std::sync::{Arc, OnceLock};

use bough_lang_collections::CollectionTerms;
use bough_lang_collections::contents::{Contents, Run};
use bough_lang_collections::evaluate::MAX_LISTED;
use bough_num::Rational;
use bough_term::{Cardinality, SortId, TermId, Terms};
use bough_theory::{Cause, Context, Lit, Node, Recipe};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::cardinality::{Region, Space};
use crate::registry::{Snapshot, class_of};

/// The nth value of a sort that nests through its own collections is n deep.
const MAX_NESTED: u64 = 500;

/// Picks the elements of each region of one sort, once the named elements have their values.
struct Allocation {
    element: SortId,
    /// For each region, how many elements it has, and the integers that they must come from.
    regions: Vec<(Rational, Option<(Rational, Rational)>)>,
    /// The first rank for the regions outside all ranges.
    floor: Rational,
    /// How far to move on from a single value.
    stride: Rational,
    picked: OnceLock<Vec<Contents>>,
}

impl Allocation {
    fn pick(&self, terms: &mut Terms, named: &[TermId]) -> Vec<Contents> {
        let is_ranked = terms.is_ranked(self.element);
        let ranked = if is_ranked { named } else { &[] };
        let mut taken: Vec<Rational> =
            ranked.iter().filter_map(|&value| terms.rank(value)).collect();
        taken.sort();
        let named: FxHashSet<TermId> = named.iter().copied().collect();
        let mut cursors: FxHashMap<Option<Rational>, Rational> = FxHashMap::default();
        let mut picked = vec![Contents::default(); self.regions.len()];
        // A value may take as much room as its rank, and those of small regions are the ones that get built.
        let mut order: Vec<usize> = (0..self.regions.len()).collect();
        if !self.element.is_numeric() {
            order.sort_by_key(|&region| self.regions[region].0 > MAX_LISTED.into());
        }
        for region in order {
            let (size, range) = &self.regions[region];
            let first = range.as_ref().map(|range| range.0.clone());
            let next = cursors
                .entry(first.clone())
                .or_insert_with(|| first.unwrap_or_else(|| self.floor.clone()));
            let (mut contents, mut missing) = (Contents::default(), size.clone());
            while missing.is_positive() && terms.meter().spend(1).is_ok() {
                // The ranks from `next` that are free, up to as many as are missing.
                let free = if is_ranked {
                    let blocker = taken.get(taken.partition_point(|rank| rank < next));
                    blocker
                        .map_or(missing.clone(), |blocker| (blocker - &*next).min(missing.clone()))
                } else {
                    let value = terms.nth_value(self.element, next);
                    let is_free = !named.contains(&value);
                    if is_free {
                        contents.others.push((value, Rational::ONE));
                    }
                    u32::from(is_free).into()
                };
                if is_ranked && free.is_positive() {
                    contents.runs.push(Run::once(next.clone(), &*next + &free - Rational::ONE));
                }
                missing -= &free;
                *next += free.max(self.stride.clone());
            }
            picked[region] = contents;
        }
        picked
    }
}

/// A named element that is built around a picked one is deeper by at most a level for each class of
/// collections. Picks that are further apart than this cannot equal it.
fn nested_stride(cx: &mut Context, picks: &Rational) -> Rational {
    let egraph = cx.egraph();
    let is_collection = |&node: &Node| {
        egraph.root(node) == node
            && cx.terms.collection_kind(cx.terms.sort(egraph.term(node))).is_some()
    };
    let safe = egraph.nodes().filter(is_collection).count() as u64 + 1;
    let affordable = MAX_NESTED / picks.to_u64().unwrap_or(MAX_NESTED).clamp(1, MAX_NESTED);
    if affordable < safe {
        let detail = "a model needs too many values that hold collections of their own sort";
        cx.give_up(Cause::TooLarge, detail);
    }
    safe.min(affordable).into()
}

/// What goes into each class of collections in the candidate model.
#[derive(Default)]
pub(crate) struct Plan {
    /// The positive amounts of each class.
    members: FxHashMap<Node, Vec<TermId>>,
    /// For each class, the regions that it has elements of, and their count in it.
    shares: FxHashMap<Node, Vec<(usize, Rational)>>,
    /// For each sort, its allocation and the named elements that this must avoid.
    allocations: FxHashMap<SortId, (Arc<Allocation>, Vec<Node>)>,
}

impl Plan {
    pub(crate) fn new(cx: &Context, snapshot: &Snapshot) -> Self {
        let mut plan = Self::default();
        for &(amount, _) in snapshot.amounts.iter().filter(|amount| amount.1) {
            plan.members.entry(class_of(cx, cx.terms.arg(amount, 1))).or_default().push(amount);
        }
        plan
    }

    pub(crate) fn add_regions(
        &mut self,
        cx: &mut Context,
        snapshot: &Snapshot,
        space: &Space,
        regions: &[Region],
    ) {
        let element = cx.terms.sort_params(space.sort)[0];
        let nests = cx.terms.is_self_containing(space.sort);
        let total = regions.iter().fold(Rational::ZERO, |sum, region| sum + &region.size);
        if !cx.terms.is_ranked(element)
            && total > if nests { MAX_NESTED } else { MAX_LISTED }.into()
        {
            let sort = cx.terms.sort_text(element);
            let cause = format!("a model needs {total} values of sort {sort}, too many to list");
            return cx.give_up(Cause::TooLarge, cause);
        }
        // The search has kept to the size of a finite sort unless that is too large to write down.
        let is_counted = matches!(cx.terms.cardinality(element), Cardinality::Finite(_));
        let highest_rank = &total + Rational::from(snapshot.amounts.len());
        if !is_counted && cx.terms.rank_limit(element).is_some_and(|limit| highest_rank > limit) {
            let sort = cx.terms.sort_text(element);
            let cause = format!("a model needs more values of sort {sort} than can be numbered");
            return cx.give_up(Cause::TooLarge, cause);
        }
        let stride = if nests { nested_stride(cx, &total) } else { Rational::ONE };
        let mut classes = FxHashSet::default();
        for (at, &term) in
            space.terms.iter().enumerate().filter(|&(_, &term)| classes.insert(class_of(cx, term)))
        {
            let counts = regions.iter().map(|region| region.counts[at].clone()).enumerate();
            let shares = self.shares.entry(class_of(cx, term)).or_default();
            shares.extend(counts.filter(|share| share.1.is_positive()));
        }
        let bounds = |at: usize| cx.terms.range_bounds(space.terms[at]);
        let range_of = |region: &Region| {
            bounds(*space.intervals.iter().find(|&&at| region.counts[at].is_positive())?)
        };
        let ends = space.intervals.iter().filter_map(|&at| Some(bounds(at)?.1 + Rational::ONE));
        // Named elements that may contain these collections cannot be waited for; deeper values avoid them.
        let deep = cx.egraph().node_count().min(MAX_NESTED as usize);
        let floor = if nests { deep.into() } else { ends.max().unwrap_or_default() };
        let mut named = Vec::new();
        for &(amount, _) in &snapshot.amounts {
            if !nests && cx.terms.sort(cx.terms.arg(amount, 1)) == space.sort {
                named.push(class_of(cx, cx.terms.arg(amount, 0)));
            }
        }
        named.sort_unstable();
        named.dedup();
        let regions =
            regions.iter().map(|region| (region.size.clone(), range_of(region))).collect();
        let allocation = Allocation { element, regions, floor, stride, picked: OnceLock::new() };
        self.allocations.insert(space.sort, (Arc::new(allocation), named));
    }

    pub(crate) fn recipe(&self, cx: &Context, term: TermId) -> Recipe {
        let (sort, class) = (cx.terms.sort(term), class_of(cx, term));
        let amounts = self.members.get(&class).map_or(&[][..], Vec::as_slice);
        let parts = amounts.iter().flat_map(|&amount| [cx.terms.arg(amount, 0), amount]);
        let mut parts: Vec<Node> = parts.filter_map(|part| cx.node(part)).collect();
        let member_parts = parts.len();
        let shares = self.shares.get(&class).cloned().unwrap_or_default();
        let mut allocation = None;
        if !shares.is_empty()
            && let Some((shared, named)) = self.allocations.get(&sort)
        {
            parts.extend(named);
            allocation = Some(shared.clone());
        }
        let build = move |terms: &mut Terms, values: &[TermId]| {
            let (members, named) = values.split_at(member_parts);
            let mut contents = Contents::default();
            for member in members.chunks(2) {
                let count = terms.as_number(member[1]).cloned().unwrap_or(Rational::ONE);
                contents.add(terms, member[0], count);
            }
            if let Some(allocation) = allocation {
                let picked = allocation.picked.get_or_init(|| allocation.pick(terms, named));
                for (region, count) in shares {
                    let Contents { runs, others } = &picked[region];
                    let counted = |run: &Run| Run { count: count.clone(), ..run.clone() };
                    contents.runs.extend(runs.iter().map(counted));
                    contents.others.extend(others.iter().map(|other| (other.0, count.clone())));
                }
            }
            contents.tidy().into_value(terms, sort)
        };
        Recipe::Built(parts, Box::new(build))
    }

    /// Why `element` is in the collection `term`.
    pub(crate) fn explain_member(
        &self,
        cx: &mut Context,
        term: TermId,
        element: Node,
    ) -> Option<Vec<Lit>> {
        let is_of_element = |amount: &&TermId| cx.node(cx.terms.arg(**amount, 0)) == Some(element);
        let &amount = self.members.get(&class_of(cx, term))?.iter().find(is_of_element)?;
        let mut premises = cx.explain_equal(&[(cx.node(term)?, cx.node(cx.terms.arg(amount, 1))?)]);
        let present = cx.terms.is_present(amount);
        premises.push(cx.literal(present)?);
        Some(premises)
    }
}
