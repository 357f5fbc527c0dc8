//! The theory's part in the search. It needs numbers for the lengths, so it checks an assignment only
//! while the model is built: known elements before the classes get values, and mismatches after.

use bough_lang_sequences::{Operator, SequenceTerms};
use bough_term::{Statistics, TermId};
use bough_theory::{
    Cause, Context, Lit, Model, ModelBuilder, Node, Reason, Recipe, Theory, scoped,
};
use rustc_hash::FxHashSet;

use crate::bounds::Bounds;
use crate::clash::{self, Crossings};
use crate::layout::Layout;
use crate::model::Plan;
use crate::propagation::Propagation;
use crate::registry::Registry;
use crate::{axioms, counting, mismatch};

const CLASHES_AT_ONCE: usize = 256;
/// More points than this, for each known element and vertex, mean that known elements go round a long cycle.
const POINTS_WHEN_FREE: usize = 8;
const MAX_POINTS: usize = 1 << 22;

#[derive(Default)]
pub(crate) struct Sequences {
    registry: Registry,
    bounds: Bounds,
    crossings: Crossings,
    plan: Plan,
    paths: u64,
    mismatches: u64,
}

scoped!(Sequences { follows: registry; keeps: bounds, crossings, plan, paths, mismatches });

impl Sequences {
    /// Propagates the known elements, and keeps one clash for each pair of classes, or of literals.
    fn propagate_elements(&self, cx: &Context, layout: &Layout) -> Propagation {
        let expected =
            POINTS_WHEN_FREE.saturating_mul(layout.sources.len() * layout.vertices.len() + 1024);
        let limit = if self.bounds.are_assumed() { MAX_POINTS } else { expected.min(MAX_POINTS) };
        let mut seen = FxHashSet::default();
        let is_new_clash = |starts: [usize; 2]| {
            let [a, b] = starts.map(|start| &layout.sources[start]);
            let are_literal =
                || [a, b].iter().all(|source| self.registry.known[source.known].is_literal);
            a.class != b.class && seen.len() < CLASHES_AT_ONCE && {
                let [a, b] = if are_literal() {
                    [Ok(a.known), Ok(b.known)]
                } else {
                    [Err(a.class), Err(b.class)]
                };
                seen.insert((a.min(b), a.max(b)))
            }
        };
        let starts = layout.sources.iter().map(|source| (source.vertex, source.position.clone()));
        Propagation::new(cx.terms.meter(), layout, starts, limit, is_new_clash)
    }
}

impl Theory for Sequences {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        if cx.terms.seq_op(term) == Some(Operator::Count) {
            counting::define(cx, &self.registry, term);
        }
        axioms::introduce(cx, &mut self.registry, term)
    }

    /// A merge then comes as an equality atom, whose lemma equates the lengths.
    fn shared(&mut self, cx: &mut Context, node: Node) {
        if cx.terms.is_sequence(cx.egraph().term(node)) {
            cx.attach(node);
        }
    }

    fn final_check(&mut self, _cx: &mut Context) {}

    fn start_query(&mut self, _cx: &mut Context) {
        self.bounds = Bounds::default();
        self.crossings = Crossings::default();
    }

    fn assumptions(&mut self, cx: &mut Context, assumptions: &mut Vec<TermId>) {
        self.bounds.assumptions(cx, &self.registry, assumptions);
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        self.bounds.loosen(cx, assumptions);
        Ok(())
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("sequences.paths", self.paths);
        statistics.add("sequences.mismatches", self.mismatches);
    }
}

impl ModelBuilder for Sequences {
    fn wanted_values(&mut self, _cx: &mut Context, wanted: &mut Vec<TermId>) {
        wanted.extend(&self.registry.leaves);
    }

    fn prepare_model(&mut self, cx: &mut Context) {
        self.plan = Plan::default();
        let layout = Layout::new(cx, &self.registry);
        let propagation = self.propagate_elements(cx, &layout);
        let mut counted = FxHashSet::default();
        for meeting in &propagation.meetings {
            let hops = propagation.hops_between(meeting);
            let ends = meeting.starts.map(|start| &layout.sources[start]);
            clash::refute(cx, &self.registry, &layout, ends, &hops);
            if counting::is_cyclic(&hops) {
                for end in ends.iter().filter(|end| counted.insert(end.element)) {
                    counting::count_everywhere(cx, &self.registry, end);
                }
            } else {
                self.crossings.record(cx, &mut self.registry, ends[0], &hops);
            }
            self.paths += 1;
        }
        if !propagation.meetings.is_empty() {
            self.bounds.count_rejection(cx);
        } else if propagation.is_finished {
            self.plan = Plan::new(cx.terms, layout, propagation);
        } else if self.bounds.are_assumed() {
            let detail = "a model needs a sequence with too many different runs to hold";
            cx.give_up(Cause::TooLarge, detail);
        } else {
            self.bounds.end_turn(cx);
        }
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        self.plan.recipe(cx, &self.registry, term)
    }

    fn explain_part(&mut self, cx: &mut Context, term: TermId, part: Node) -> Option<Vec<Lit>> {
        self.plan.explain_element(cx, &self.registry, term, part)
    }

    fn complete_model(&mut self, cx: &mut Context, _model: &mut Model) {
        if self.plan.propagation.is_finished
            && mismatch::separate(cx, &mut self.registry, &self.plan)
                | mismatch::exclude_occurrences(cx, &mut self.registry, &self.plan)
        {
            self.mismatches += 1;
            self.bounds.count_rejection(cx);
        }
    }
}
