//! Builds the values of arrays from a graph that has no clash.
//!
//! The first vertex of a component lists what reaches it, and every other is one store away from its
//! parent in the spanning tree. An array that can occur inside its own elements must not wait for its
//! parent, which may contain it; lemmas have given it reads of its own, and it lists those.

use bough_lang_arrays::value;
use bough_term::{TermId, Terms};
use bough_theory::{Context, Lit, Node, Recipe};
use rustc_hash::FxHashMap;

use crate::graph::{Graph, Read};
use crate::propagation::Propagation;
use crate::unnamed::{SpareIndices, Unnamed};

#[derive(Clone, Default)]
struct Contents {
    parent: Option<Node>,
    default: Option<Node>,
    /// Indices and their elements; none stands for the default.
    entries: Vec<(Node, Option<Node>)>,
    /// The reads that it lists, if it is self-containing.
    reads: Vec<Read>,
}

/// In a tree a read reaches up to the nearest edge with its label, or else to the root. One walk
/// finds that for all reads, where propagating each slot would be quadratic in a long chain of stores.
fn fill_trees(cx: &Context, graph: &Graph, is_tree: &[bool], all: &mut [Contents]) {
    let mut reads_at = vec![Vec::new(); all.len()];
    graph.reads.iter().for_each(|read| {
        reads_at[read.vertex].extend(read.index.map(|index| (index, read.element)))
    });
    // For each label, the vertices below the edges that have it, on the way down to the current one.
    let mut below: FxHashMap<Node, Vec<usize>> = FxHashMap::default();
    for (component, _) in graph.components.iter().zip(is_tree).filter(|pair| *pair.1) {
        let mut stack = vec![(component.first, true)];
        while let Some((at, is_entering)) = stack.pop() {
            let vertex = &graph.vertices[at];
            if let Some(edge) = vertex.tree_edge {
                let vertices = below.entry(graph.edges[edge as usize].label).or_default();
                if !is_entering {
                    vertices.pop();
                    continue;
                }
                vertices.push(at);
                stack.push((at, false));
            }
            for &(index, element) in &reads_at[at] {
                match below.get(&cx.egraph().root(index)).and_then(|vertices| vertices.last()) {
                    Some(&top) => all[top].entries[0].1 = Some(element),
                    None => all[component.first].entries.push((index, Some(element))),
                }
            }
            let downwards = vertex.edges.iter().filter(|&&edge| Some(edge) != vertex.tree_edge);
            stack.extend(downwards.map(|&edge| (graph.edges[edge as usize].other_end(at), true)));
        }
    }
}

#[derive(Default)]
pub(crate) struct Plan(Vec<Contents>);

impl Plan {
    pub(crate) fn new(
        cx: &Context,
        graph: &Graph,
        propagation: &mut Propagation,
        unnamed: &Unnamed,
    ) -> Self {
        let mut all = vec![Contents::default(); graph.vertices.len()];
        let nests: Vec<bool> = (0..graph.components.len())
            .map(|at| cx.terms.is_self_containing(cx.terms.sort(graph.sample(cx, at))))
            .collect();
        for (at, vertex) in
            graph.vertices.iter().enumerate().filter(|(_, vertex)| !nests[vertex.component])
        {
            all[at].default = graph.components[vertex.component].default;
            if let Some(edge) = vertex.tree_edge.map(|edge| &graph.edges[edge as usize]) {
                all[at].parent = Some(graph.vertices[edge.other_end(at)].class);
                all[at].entries.push((edge.index, None));
            }
        }
        let mut is_tree: Vec<bool> = nests.iter().map(|nests| !nests).collect();
        for (at, edge) in (0..).zip(&graph.edges) {
            let ends = edge.ends.map(|end| &graph.vertices[end]);
            is_tree[ends[0].component] &= ends.iter().any(|end| end.tree_edge == Some(at));
        }
        fill_trees(cx, graph, &is_tree, &mut all);
        let groups = graph.groups.iter().filter(|group| !is_tree[group.component]);
        for group in groups.take_while(|_| cx.terms.meter().poll().is_ok()) {
            if nests[group.component] {
                let spare = unnamed.spare_indices(cx.terms, graph.sample(cx, group.component));
                for read in
                    graph.sources(group).filter(|read| read.index.is_some() == group.slot.is_some())
                {
                    let contents = &mut all[read.vertex];
                    contents.reads.push(*read);
                    match read.index {
                        Some(index) => contents.entries.push((index, Some(read.element))),
                        None if matches!(spare, SpareIndices::Listed(_)) => contents.default = None,
                        None => contents.default = Some(read.element),
                    }
                }
            } else if let Some(index) = group.index {
                propagation.run(cx, graph, group);
                for &vertex in &propagation.reached {
                    let element = || propagation.source_at(vertex).map(|read| read.element);
                    match graph.vertices[vertex].tree_edge {
                        None => all[vertex].entries.push((index, element())),
                        Some(edge) if Some(graph.edges[edge as usize].label) == group.slot => {
                            all[vertex].entries[0].1 = element()
                        }
                        Some(_) => {}
                    }
                }
            }
        }
        Self(all)
    }

    fn contents(&self, cx: &Context, graph: &Graph, term: TermId) -> Option<&Contents> {
        self.0.get(graph.vertex(cx.egraph().root(cx.node(term)?))?)
    }

    pub(crate) fn recipe(&self, cx: &mut Context, graph: &Graph, term: TermId) -> Recipe {
        let sort = cx.terms.sort(term);
        let Some(Contents { parent, default, entries, .. }) =
            self.contents(cx, graph, term).cloned()
        else {
            return Recipe::Value(cx.terms.default_value(sort));
        };
        let written = entries.iter().flat_map(|&(index, element)| [Some(index), element]);
        let parts = [parent, default].into_iter().chain(written).flatten().collect();
        let build = move |terms: &mut Terms, values: &[TermId]| {
            let mut values = values.iter().copied();
            let mut value_of = |part: Option<Node>| part.and_then(|_| values.next());
            let (parent, default) = (value_of(parent), value_of(default));
            let default =
                default.unwrap_or_else(|| terms.default_value(terms.sort_params(sort)[1]));
            let base = parent.unwrap_or_else(|| value::constant(terms, sort, default));
            let written = entries.into_iter().filter_map(|(index, element)| {
                Some((value_of(Some(index))?, value_of(element).unwrap_or(default)))
            });
            value::store(terms, base, written)
        };
        Recipe::Built(parts, Box::new(build))
    }

    /// Why `element` is an element of the array `term`.
    pub(crate) fn explain_element(
        &self,
        cx: &mut Context,
        graph: &Graph,
        term: TermId,
        element: Node,
    ) -> Option<Vec<Lit>> {
        let read =
            self.contents(cx, graph, term)?.reads.iter().find(|read| read.element == element)?;
        Some(cx.explain_equal(&[(cx.node(term)?, read.array)]))
    }
}
