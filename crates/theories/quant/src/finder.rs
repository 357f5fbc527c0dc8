//! Finds the instances that are worth adding under the current assignment.

use bough_term::TermId;
use bough_theory::{Context, Node};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::axiom::Axiom;
use crate::enumerate::Pool;
use crate::index::Index;
use crate::instances::{Instances, Match};
use crate::matching::{Binding, Bindings, Matcher};
use crate::patterns::depth_of;
use crate::status::{Status, status};

/// The tuples that enumeration looks at for one axiom, at the first level of effort.
const TUPLES: u64 = 200;
/// The steps that one pattern may take in one round, at the first level of effort.
const PATTERN_FUEL: u64 = 20_000;

/// For each axiom, pattern and application, the digest under which all its matches were used.
pub(crate) type Exhausted = FxHashMap<(usize, TermId, Node), u64>;

pub(crate) struct Finder<'a> {
    instances: &'a Instances,
    axioms: Vec<(usize, &'a Axiom)>,
    index: Index,
    /// The bindings that were used or looked at, by their classes.
    seen: FxHashSet<(usize, Bindings)>,
    effort: u64,
}

fn roots(cx: &Context, bindings: &Bindings) -> Bindings {
    let root = |binding: &Binding| Binding { node: cx.egraph().root(binding.node), ..*binding };
    bindings.iter().map(root).collect()
}

impl<'a> Finder<'a> {
    pub(crate) fn new(
        cx: &Context,
        instances: &'a Instances,
        axioms: Vec<(usize, &'a Axiom)>,
        effort: u64,
    ) -> Self {
        let used = instances.matched.iter().map(|(axiom, bindings)| (*axiom, roots(cx, bindings)));
        let seen: FxHashSet<_> = used.collect();
        let _ = cx.terms.meter().spend(2 * seen.len() as u64);
        Self { instances, axioms, index: Index::new(cx), seen, effort }
    }

    /// The matches of the axioms' own patterns.
    pub(crate) fn by_patterns(&mut self, cx: &Context, exhausted: &mut Exhausted) -> Vec<Match> {
        let mut matches = Vec::new();
        for (at, axiom) in self.axioms.clone() {
            for pattern in &axiom.patterns {
                self.run(cx, (at, axiom), pattern, Some(exhausted), &mut matches);
            }
            if axiom.variables.is_empty() && self.seen.insert((at, Bindings::new())) {
                let bindings = Bindings::new();
                matches.push(Match { axiom: at, bindings, generation: 0, status: Status::Open });
            }
        }
        matches
    }

    /// The further matches of the patterns that were passed over.
    pub(crate) fn by_fallback_triggers(&mut self, cx: &Context) -> Vec<Match> {
        let mut matches = Vec::new();
        for (at, axiom) in self.axioms.clone() {
            for pattern in &axiom.fallback_triggers {
                self.run(cx, (at, axiom), pattern, None, &mut matches);
            }
        }
        matches
    }

    /// For each axiom the best of the next tuples of terms.
    pub(crate) fn by_enumeration(&mut self, cx: &Context) -> Vec<Match> {
        let pool = Pool::new(cx, |node| self.instances.generation(cx.egraph().term(node)));
        let mut matches = Vec::new();
        for (at, axiom) in self.axioms.clone() {
            let tuples = pool.tuples(cx, axiom).take((TUPLES * self.effort) as usize);
            let found = tuples.filter_map(|bindings| {
                let _ = cx.terms.meter().spend(2);
                if !self.seen.insert((at, roots(cx, &bindings))) {
                    return None;
                }
                Some(self.weigh(cx, (at, axiom), bindings, &[]))
            });
            let useful = found.filter(|found| found.status != Status::Satisfied);
            matches.extend(useful.min_by_key(|found| found.status));
            if cx.terms.meter().poll().is_err() {
                break;
            }
        }
        matches
    }

    fn weigh(
        &self,
        cx: &Context,
        (at, axiom): (usize, &Axiom),
        bindings: Bindings,
        used: &[Node],
    ) -> Match {
        let nodes = used.iter().copied().chain(bindings.iter().map(|binding| binding.node));
        let oldest = nodes.map(|node| self.instances.generation(cx.egraph().term(node))).max();
        Match {
            axiom: at,
            generation: 1 + oldest.unwrap_or(0).max(self.instances.generation(axiom.quantifier)),
            status: status(cx, &self.index, axiom, &bindings),
            bindings,
        }
    }

    fn run(
        &mut self,
        cx: &Context,
        (at, axiom): (usize, &Axiom),
        pattern: &[TermId],
        mut exhausted: Option<&mut Exhausted>,
        matches: &mut Vec<Match>,
    ) {
        let starts = self.index.with_head(cx.terms, pattern[0]);
        if starts.is_empty() || cx.terms.meter().poll().is_err() {
            return;
        }
        let (fuel, depth) = (PATTERN_FUEL * self.effort, depth_of(cx.terms, pattern[0]) as usize);
        let (mut matcher, mut seen) =
            (Matcher::new(cx, &self.index, fuel), std::mem::take(&mut self.seen));
        for &start in starts {
            let place = (at, pattern[0], start);
            let digest = if pattern.len() == 1 {
                self.index.digest(cx.egraph(), start, depth)
            } else {
                None
            };
            if digest.is_some()
                && exhausted.as_ref().and_then(|all| all.get(&place)) == digest.as_ref()
            {
                continue;
            }
            let mut is_exhausted = true;
            matcher.run(pattern, start, &mut |found, used| {
                let bound =
                    |variable: &TermId| Some(found.iter().find(|entry| entry.0 == *variable)?.1);
                let bindings: Bindings = axiom.variables.iter().filter_map(bound).collect();
                if seen.insert((at, roots(cx, &bindings))) {
                    // Until a match is used, its place must be looked at again.
                    is_exhausted = false;
                    let found = self.weigh(cx, (at, axiom), bindings, used);
                    if found.status != Status::Satisfied {
                        matches.push(found);
                    }
                }
            });
            if let Some((exhausted, digest)) = exhausted.as_mut().zip(digest)
                && is_exhausted
                && matcher.fuel > 0
            {
                exhausted.insert(place, digest);
            }
        }
        let _ = cx.terms.meter().spend(starts.len() as u64 + 2 * (fuel - matcher.fuel));
        self.seen = seen;
    }
}
