//! The calls that the search knows, and what has been done for each.

use bough_term::{FunctionId, TermId};
use bough_theory::{Context, Node, ScopedCell, ScopedSet, ScopedVec, scoped};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Where a call came from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Ancestry {
    /// The unfoldings that led to it from an assertion.
    pub(crate) depth: u32,
    /// The facts in a row that led to it. Facts mention calls, which have facts in turn.
    pub(crate) fact_depth: u32,
    /// Whether one of those unfoldings was not free, so that its arguments need not exist in the data.
    pub(crate) is_speculative: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Call {
    pub(crate) term: TermId,
    pub(crate) function: FunctionId,
    pub(crate) node: Node,
}

/// A lemma that a call gets at most once.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Equation,
    Postcondition,
    /// The facts of this version, and those for an element.
    Facts(u32, Option<TermId>),
    /// One instance of a fact, whatever its version.
    Instance(TermId),
}

/// Congruent calls have the same key under the current assignment.
pub(crate) type Key = (FunctionId, SmallVec<[Node; 4]>);

#[derive(Default)]
pub(crate) struct Calls {
    pub(crate) all: ScopedVec<Call>,
    /// For each call in a lemma or assertion, the most direct way in which it came.
    ancestries: ScopedCell<FxHashMap<TermId, Ancestry>>,
    done: ScopedSet<(TermId, Step)>,
}

scoped!(Calls { follows: all, ancestries, done });

impl Call {
    pub(crate) fn key(&self, cx: &Context) -> Key {
        let egraph = cx.egraph();
        (self.function, egraph.args(self.node).iter().map(|&arg| egraph.root(arg)).collect())
    }
}

impl Calls {
    pub(crate) fn register(&mut self, term: TermId, function: FunctionId, node: Node) {
        self.all.push(Call { term, function, node });
        self.ancestries.entry(term).or_default();
    }

    /// Says where a call comes from that a lemma mentions.
    pub(crate) fn expect(&mut self, call: TermId, ancestry: Ancestry) {
        let known = self.ancestries.entry(call).or_insert(ancestry);
        *known = std::cmp::min_by_key(*known, ancestry, |way| {
            (way.fact_depth, way.is_speculative, way.depth)
        });
    }

    pub(crate) fn ancestry(&self, call: TermId) -> Ancestry {
        self.ancestries.get(&call).copied().unwrap_or_default()
    }

    pub(crate) fn has(&self, call: TermId, step: Step) -> bool {
        self.done.contains(&(call, step))
    }

    /// Whether some relevant call on this class has its equation.
    pub(crate) fn is_unfolded_on(&self, cx: &Context, class: Node) -> bool {
        let egraph = cx.egraph();
        let mut parents = egraph.class_parents(class).map(|parent| egraph.term(parent));
        parents.any(|term| self.has(term, Step::Equation) && cx.is_relevant(term))
    }

    /// Records a step, and says whether it is new.
    pub(crate) fn take(&mut self, call: TermId, step: Step) -> bool {
        self.done.insert((call, step))
    }

    /// The relevant calls that have no equation and are congruent to none that has: one of each key,
    /// oldest first. Nothing is returned while an equation that stands in for a call is not relevant yet.
    pub(crate) fn frontier(&self, cx: &mut Context) -> Option<Vec<Call>> {
        let _ = cx.terms.meter().spend(2 * self.all.len() as u64);
        let (unfolded, folded): (Vec<Call>, Vec<Call>) =
            self.all.iter().partition(|call| self.has(call.term, Step::Equation));
        let mut covered: FxHashMap<Key, TermId> = FxHashMap::default();
        for call in unfolded {
            let stand_in = covered.entry(call.key(cx)).or_insert(call.term);
            if cx.is_relevant(call.term) {
                *stand_in = call.term;
            }
        }
        let (mut frontier, mut is_final) = (Vec::new(), true);
        for call in folded {
            if cx.is_relevant(call.term) {
                let stand_in = *covered.entry(call.key(cx)).or_insert(call.term);
                if stand_in == call.term {
                    frontier.push(call);
                } else if !cx.is_relevant(stand_in) {
                    cx.mark_relevant(stand_in, call.term);
                    is_final = false;
                }
            }
        }
        is_final.then_some(frontier)
    }
}
