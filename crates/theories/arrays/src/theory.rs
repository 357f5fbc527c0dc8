//! Lemmas on demand for arrays. A final check takes the cheapest step that has anything to add.

use bough_lang_arrays::{ArrayTerms, Operator, map};
use bough_term::{Op, Statistics, TermId};
use bough_theory::{
    Cause, Context, Lit, Model, ModelBuilder, Node, Reason, Recipe, ScopedVec, Theory, scoped,
};
use rustc_hash::FxHashSet;

use crate::graph::{Graph, Group};
use crate::lemmas::Lemmas;
use crate::model::Plan;
use crate::propagation::Propagation;
use crate::unnamed::SpareIndices;

const COVERED_SORT: &str = "arrays that agree only if their stores cover a whole index sort, \
    which is uninterpreted or too large to list";

#[derive(Default)]
pub(crate) struct Arrays {
    applications: ScopedVec<(Node, Operator)>,
    equalities: ScopedVec<Node>,
    lemmas: Lemmas,
    /// What the last final check saw, and the model that it led to.
    graph: Graph,
    propagation: Propagation,
    plan: Plan,
}

scoped!(Arrays { follows: applications, equalities, lemmas; keeps: graph, propagation, plan });

impl Arrays {
    /// Whether the rules apply to a group: to the unnamed slot, only if there are such indices.
    fn is_checked(&self, cx: &Context, group: &Group) -> bool {
        group.slot.is_some()
            || matches!(
                self.lemmas.unnamed.spare_indices(cx.terms, self.graph.sample(cx, group.component)),
                SpareIndices::Certain | SpareIndices::Assumed
            )
    }

    fn refute_clashes(&mut self, cx: &mut Context) -> bool {
        let before = self.lemmas.paths;
        for group in &self.graph.groups {
            let mut elements = self.graph.sources(group).map(|read| cx.egraph().root(read.element));
            let first = elements.next();
            if elements.all(|element| Some(element) == first)
                || !self.is_checked(cx, group)
                || cx.terms.meter().poll().is_err()
            {
                continue;
            }
            for clash in self.propagation.run(cx, &self.graph, group) {
                self.lemmas.refute(cx, &self.graph, group, &clash);
            }
        }
        self.lemmas.paths > before
    }

    /// Gives each map and constant array its rule for the unnamed indices, or for all if they are listed.
    fn cover_domains(&mut self, cx: &mut Context) -> bool {
        let mut added = false;
        for &(node, operator) in &self.applications {
            if !matches!(operator, Operator::Map | Operator::Constant) {
                continue;
            }
            let array = cx.egraph().term(node);
            match self.lemmas.unnamed.spare_indices(cx.terms, array) {
                _ if !cx.is_relevant(array) => {}
                SpareIndices::Listed(size) => {
                    let sort = cx.terms.sort_params(cx.terms.sort(array))[0];
                    for rank in 0..size {
                        let index = cx.terms.nth_value(sort, &rank.into());
                        if let Ok(index) = cx.terms.spell(index) {
                            added |= self.lemmas.pointwise(cx, array, Some(index));
                        }
                    }
                }
                SpareIndices::Unknown => cx.give_up(Cause::SortSize, COVERED_SORT),
                _ => added |= operator == Operator::Map && self.lemmas.pointwise(cx, array, None),
            }
        }
        added
    }

    /// Gives a map its rule wherever it or an argument holds something other than its default, and
    /// gives self-containing arrays a read of their own for all that reaches them.
    fn follow_reads(&mut self, cx: &mut Context) -> bool {
        let (graph, mut added) = (&self.graph, false);
        for group in &graph.groups {
            let component = &graph.components[group.component];
            let nests =
                cx.terms.is_self_containing(cx.terms.sort(graph.sample(cx, group.component)));
            if !nests && component.maps.is_empty()
                || !self.is_checked(cx, group)
                || cx.terms.meter().poll().is_err()
            {
                continue;
            }
            self.propagation.run(cx, graph, group);
            let index = group.index.map(|index| cx.egraph().term(index));
            for &map in &component.maps {
                let egraph = cx.egraph();
                let element_in = |side: &Node| {
                    let read = self.propagation.source_at(graph.vertex(egraph.root(*side))?)?;
                    Some(egraph.root(read.element))
                };
                let is_unusual = |element| {
                    Some(element) != component.default.map(|default| egraph.root(default))
                };
                let is_read = |&read: &Node| {
                    egraph.args(read).get(1).map(|&index| egraph.root(index)) == group.slot
                        && self.lemmas.is_defined(cx, map, read)
                };
                let (arrays, _) = map::parts(egraph.args(map));
                if arrays.iter().chain([&map]).filter_map(element_in).any(is_unusual)
                    && !egraph.parents(map).iter().any(is_read)
                {
                    added |= self.lemmas.pointwise(cx, cx.egraph().term(map), index);
                }
            }
            if !nests {
                continue;
            }
            let reached = self.propagation.reached.iter();
            for &at in reached.flat_map(|&vertex| &graph.vertices[vertex].edges) {
                let edge = &graph.edges[at as usize];
                if Some(edge.label) != group.slot {
                    added |= self.lemmas.read_over_write(cx, edge, index);
                }
            }
        }
        added
    }

    /// Adds a witness for the false equalities that `is_due` accepts, one for each pair of classes.
    fn add_witnesses(&mut self, cx: &mut Context, is_due: impl Fn(&Context, Node) -> bool) -> bool {
        let egraph = cx.egraph();
        let classes = |equality: Node| {
            let [a, b] = [0, 1].map(|side| egraph.root(egraph.args(equality)[side]));
            (a.min(b), a.max(b))
        };
        let is_denied = |&equality: &Node| {
            egraph.root(equality) == Node::FALSE
                && cx.is_relevant(egraph.term(equality))
                && is_due(cx, equality)
        };
        let denied = self.equalities.iter().copied().filter(is_denied);
        let (served, mut waiting): (Vec<Node>, Vec<Node>) =
            denied.partition(|&equality| self.lemmas.has_witness(egraph.term(equality)));
        let mut pairs: FxHashSet<(Node, Node)> = served.into_iter().map(classes).collect();
        waiting.retain(|&equality| pairs.insert(classes(equality)));
        let atoms: Vec<TermId> =
            waiting.into_iter().map(|equality| egraph.term(equality)).collect();
        atoms.into_iter().fold(false, |added, atom| self.lemmas.extensionality(cx, atom) | added)
    }
}

impl Theory for Arrays {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let Some(node) = cx.node(term) else { return false };
        match cx.terms.array_op(term) {
            Some(operator) => self.applications.push((node, operator)),
            None if cx.terms.op(term) == Op::Eq
                && cx.terms.array_parts(cx.terms.sort(cx.terms.arg(term, 0))).is_some() =>
            {
                self.equalities.push(node)
            }
            None => return false,
        }
        true
    }

    fn final_check(&mut self, cx: &mut Context) {
        self.graph.rebuild(cx, &self.applications);
        let is_asserted = |cx: &Context, equality| {
            cx.egraph().literal(equality).is_some_and(|lit| cx.fixed_value(lit).is_some())
        };
        let _ = self.refute_clashes(cx)
            || self.add_witnesses(cx, is_asserted)
            || self.follow_reads(cx)
            || self.cover_domains(cx);
    }

    fn start_query(&mut self, _cx: &mut Context) {
        self.lemmas.start_query();
    }

    fn assumptions(&mut self, _cx: &mut Context, assumptions: &mut Vec<TermId>) {
        assumptions.extend(self.lemmas.unnamed.assumptions());
    }

    fn failed(&mut self, cx: &mut Context, assumptions: &[TermId]) -> Result<(), Reason> {
        let stores = self.applications.iter().filter(|entry| entry.1 == Operator::Store);
        let stores: Vec<TermId> = stores.map(|entry| cx.egraph().term(entry.0)).collect();
        self.lemmas.unnamed.refute(cx, assumptions, &stores);
        Ok(())
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("arrays.paths", self.lemmas.paths);
        statistics.add("arrays.instances", self.lemmas.instances);
        statistics.add("arrays.witnesses", self.lemmas.witnesses);
    }
}

impl ModelBuilder for Arrays {
    fn prepare_model(&mut self, cx: &mut Context) {
        self.plan = Plan::new(cx, &self.graph, &mut self.propagation, &self.lemmas.unnamed);
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        self.plan.recipe(cx, &self.graph, term)
    }

    fn explain_part(&mut self, cx: &mut Context, term: TermId, part: Node) -> Option<Vec<Lit>> {
        self.plan.explain_element(cx, &self.graph, term, part)
    }

    /// A false equality that the search chose needs a witness only if its sides got the same value.
    fn complete_model(&mut self, cx: &mut Context, _model: &mut Model) {
        self.add_witnesses(cx, |cx, equality| {
            let sides = cx.egraph().args(equality);
            cx.candidate_value(sides[0]) == cx.candidate_value(sides[1])
        });
    }

    /// Quantifiers cannot be instantiated at the unnamed index, so the maps get an ordinary one as well.
    fn refine(&mut self, cx: &mut Context, _model: &mut Model) {
        let relevant = |wanted: Operator| -> Vec<TermId> {
            let nodes = self.applications.iter().filter(|entry| entry.1 == wanted);
            let terms = nodes.map(|entry| cx.egraph().term(entry.0));
            terms.filter(|&term| cx.is_relevant(term)).collect()
        };
        let (maps, stores) = (relevant(Operator::Map), relevant(Operator::Store));
        self.lemmas.read_at_spare_index(cx, &maps, &stores);
    }
}
