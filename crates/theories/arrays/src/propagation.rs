//! Propagates the reads of one slot over the edges that write elsewhere.
//!
//! The search is breadth first from all reads at once, so two reads meet on a short path.

use bough_theory::{Context, Node};

use crate::graph::{Graph, Group, Read};

#[derive(Clone, Copy, Default)]
struct Visit {
    round: u64,
    source: u32,
    /// The edge that it was reached by.
    edge: Option<u32>,
}

/// Two reads with different elements, and the edges that lead from the first to the second.
pub(crate) struct Clash {
    pub(crate) reads: [Read; 2],
    pub(crate) path: Vec<u32>,
}

#[derive(Default)]
pub(crate) struct Propagation {
    round: u64,
    visits: Vec<Visit>,
    sources: Vec<Read>,
    /// The vertices that some read reaches.
    pub(crate) reached: Vec<usize>,
}

impl Propagation {
    /// Propagates a group. The clashes that it returns join each class of elements to another at most once.
    pub(crate) fn run(&mut self, cx: &Context, graph: &Graph, group: &Group) -> Vec<Clash> {
        self.round += 1;
        self.visits.resize(self.visits.len().max(graph.vertices.len()), Visit::default());
        self.sources.clear();
        self.sources.extend(graph.sources(group));
        self.reached.clear();
        let mut clashes = Vec::new();
        let mut joined = Joined::default();
        let mut is_news = |a: &Read, b: &Read| {
            joined.join(cx.egraph().root(a.element), cx.egraph().root(b.element))
        };
        for (source, read) in (0..).zip(&self.sources) {
            match self.source_at(read.vertex) {
                Some(other) if is_news(other, read) => {
                    clashes.push(Clash { reads: [*other, *read], path: Vec::new() })
                }
                Some(_) => {}
                None => {
                    self.visits[read.vertex] = Visit { round: self.round, source, edge: None };
                    self.reached.push(read.vertex);
                }
            }
        }
        let mut done = 0;
        while let Some(&vertex) = self.reached.get(done) {
            done += 1;
            let source = self.visits[vertex].source;
            for &at in &graph.vertices[vertex].edges {
                let edge = &graph.edges[at as usize];
                let (next, read) = (edge.other_end(vertex), &self.sources[source as usize]);
                match self.source_at(next) {
                    _ if Some(edge.label) == group.slot => {}
                    Some(other) if is_news(read, other) => {
                        let mut path: Vec<u32> = self.way_back(graph, vertex).collect();
                        path.reverse();
                        path.push(at);
                        path.extend(self.way_back(graph, next));
                        clashes.push(Clash { reads: [*read, *other], path });
                    }
                    Some(_) => {}
                    None => {
                        self.visits[next] = Visit { round: self.round, source, edge: Some(at) };
                        self.reached.push(next);
                    }
                }
            }
        }
        let _ = cx.terms.meter().spend(1 + done as u64 / 2);
        clashes
    }

    /// The read that reached a vertex in the last run.
    #[inline]
    pub(crate) fn source_at(&self, vertex: usize) -> Option<&Read> {
        let visit = &self.visits[vertex];
        (visit.round == self.round).then(|| &self.sources[visit.source as usize])
    }

    fn way_back(&self, graph: &Graph, mut vertex: usize) -> impl Iterator<Item = u32> {
        std::iter::from_fn(move || {
            let edge = self.visits[vertex].edge?;
            vertex = graph.edges[edge as usize].other_end(vertex);
            Some(edge)
        })
    }
}

/// A union-find over the classes of elements that clashes have equated.
#[derive(Default)]
struct Joined(rustc_hash::FxHashMap<Node, Node>);

impl Joined {
    /// Whether the two were apart.
    #[inline]
    fn join(&mut self, a: Node, b: Node) -> bool {
        if a == b {
            return false;
        }
        let [a, b] = [a, b].map(|node| {
            std::iter::successors(Some(node), |node| self.0.get(node).copied())
                .last()
                .unwrap_or(node)
        });
        a != b && self.0.insert(a.max(b), a.min(b)).is_none()
    }
}
