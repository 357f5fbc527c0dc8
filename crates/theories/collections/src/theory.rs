//! Lemmas on demand for sets and multisets. A final check takes the cheapest step that has anything to add.

use bough_lang_collections::CollectionTerms;
use bough_term::{Op, Statistics, TermId};
use bough_theory::{Context, Lit, ModelBuilder, Node, Recipe, Theory, scoped};

use crate::cardinality::{Counting, Space};
use crate::members;
use crate::model::Plan;
use crate::registry::{Registry, Snapshot};

#[derive(Default)]
pub(crate) struct Collections {
    registry: Registry,
    counting: Counting,
    /// What the last final check saw, and the model that it led to.
    snapshot: Snapshot,
    spaces: Vec<Space>,
    plan: Plan,
}

scoped!(Collections { follows: registry, counting; keeps: snapshot, spaces, plan });

impl Theory for Collections {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let operator = cx.terms.collection_op(term);
        let is_equality = cx.terms.op(term) == Op::Eq
            && cx.terms.collection_kind(cx.terms.sort(cx.terms.arg(term, 0))).is_some();
        if operator.is_none() && !is_equality {
            return false;
        }
        self.registry.terms.push((term, operator));
        if let Some(operator) = operator {
            members::introduce(cx, &mut self.registry, term, operator);
        }
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        let Self { registry, counting, snapshot, spaces, .. } = self;
        *snapshot = registry.snapshot(cx);
        *spaces = Space::all(cx, snapshot);
        let mut added = false;
        for space in spaces.iter() {
            added |= Counting::relate_cardinalities(cx, registry, space);
        }
        if added
            || members::add_witnesses(cx, registry, snapshot)
                | members::saturate(cx, registry, snapshot)
        {
            return;
        }
        spaces.iter().for_each(|space| counting.set_named_apart(cx, registry, snapshot, space));
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("collections.lemmas", self.registry.done.len() as u64);
        self.counting.statistics(statistics);
    }
}

impl ModelBuilder for Collections {
    fn wanted_values(&mut self, cx: &mut Context, wanted: &mut Vec<TermId>) {
        self.spaces.iter().for_each(|space| self.counting.wanted_values(cx, space, wanted));
    }

    fn prepare_model(&mut self, cx: &mut Context) {
        self.plan = Plan::new(cx, &self.snapshot);
        for space in &self.spaces {
            if let Some(regions) = self.counting.regions(cx, space) {
                self.plan.add_regions(cx, &self.snapshot, space, &regions);
            }
        }
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        self.plan.recipe(cx, term)
    }

    fn explain_part(&mut self, cx: &mut Context, term: TermId, part: Node) -> Option<Vec<Lit>> {
        self.plan.explain_member(cx, term, part)
    }
}
