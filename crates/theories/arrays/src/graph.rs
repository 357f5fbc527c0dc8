//! The weak-equivalence graph of one assignment.
//!
//! A vertex is a class of arrays. Each store is an edge between its own class and that of its base,
//! labelled with the class of its index. A read says what a vertex holds in a slot, which is a class
//! of indices or, for `None`, all the indices that no term names.

use std::ops::Range;

use bough_lang_arrays::{Operator, map};
use bough_term::TermId;
use bough_theory::{Context, Node};
use smallvec::SmallVec;

pub(crate) type Slot = Option<Node>;

const ABSENT: u32 = u32::MAX;

pub(crate) struct Vertex {
    pub(crate) class: Node,
    pub(crate) component: usize,
    pub(crate) edges: SmallVec<[u32; 4]>,
    /// The edge towards the first vertex of its component, in a spanning tree.
    pub(crate) tree_edge: Option<u32>,
}

pub(crate) struct Edge {
    /// The store and its base.
    pub(crate) nodes: [Node; 2],
    pub(crate) ends: [usize; 2],
    pub(crate) index: Node,
    pub(crate) label: Node,
}

impl Edge {
    pub(crate) fn other_end(&self, vertex: usize) -> usize {
        self.ends[usize::from(self.ends[0] == vertex)]
    }
}

/// What a select, a store or a constant array says. The last holds in every slot.
#[derive(Clone, Copy)]
pub(crate) struct Read {
    pub(crate) origin: Node,
    pub(crate) array: Node,
    pub(crate) vertex: usize,
    pub(crate) index: Option<Node>,
    pub(crate) element: Node,
}

/// The reads of one slot in one component.
pub(crate) struct Group {
    pub(crate) component: usize,
    pub(crate) slot: Slot,
    /// The oldest of their indices.
    pub(crate) index: Option<Node>,
    reads: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Component {
    pub(crate) first: usize,
    pub(crate) constants: Vec<Read>,
    /// What it holds at the unnamed indices, if anything says.
    pub(crate) default: Option<Node>,
    /// The maps that have their result or an argument here.
    pub(crate) maps: Vec<Node>,
}

#[derive(Default)]
pub(crate) struct Graph {
    vertex_of: Vec<u32>,
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) reads: Vec<Read>,
    pub(crate) groups: Vec<Group>,
    pub(crate) components: Vec<Component>,
}

impl Graph {
    /// Rebuilds the graph from the relevant ones among these applications.
    pub(crate) fn rebuild(&mut self, cx: &Context, applications: &[(Node, Operator)]) {
        let egraph = cx.egraph();
        let _ = cx.terms.meter().spend(2 * applications.len() as u64);
        self.vertices.drain(..).for_each(|vertex| self.vertex_of[vertex.class.index()] = ABSENT);
        self.vertex_of.resize(self.vertex_of.len().max(egraph.node_count()), ABSENT);
        self.edges.clear();
        self.reads.clear();
        let (mut constants, mut mapped) = (Vec::new(), Vec::new());
        for &(origin, operator) in
            applications.iter().filter(|application| cx.is_relevant(egraph.term(application.0)))
        {
            let args = egraph.args(origin);
            let is_read = matches!(operator, Operator::Select | Operator::Unnamed);
            let array = if is_read { args[0] } else { origin };
            let vertex = self.add_vertex(egraph.root(array));
            let read = |index, element| Read { origin, array, vertex, index, element };
            match operator {
                Operator::Constant => constants.push(read(None, args[0])),
                Operator::Map => {
                    for &side in map::parts(args).0.iter().chain([&origin]) {
                        mapped.push((self.add_vertex(egraph.root(side)), origin));
                    }
                }
                Operator::Store => {
                    self.reads.push(read(Some(args[1]), args[2]));
                    let ends = [vertex, self.add_vertex(egraph.root(args[0]))];
                    if ends[0] != ends[1] {
                        ends.iter().for_each(|&end| {
                            self.vertices[end].edges.push(self.edges.len() as u32)
                        });
                        let (index, label) = (args[1], egraph.root(args[1]));
                        self.edges.push(Edge { nodes: [origin, args[0]], ends, index, label });
                    }
                }
                _ => self.reads.push(read(args.get(1).copied(), origin)),
            }
        }
        self.find_components();
        for read in constants {
            let component = &mut self.components[self.vertices[read.vertex].component];
            component.default.get_or_insert(read.element);
            component.constants.push(read);
        }
        for (vertex, map) in mapped {
            let maps = &mut self.components[self.vertices[vertex].component].maps;
            if maps.last() != Some(&map) {
                maps.push(map);
            }
        }
        self.group_reads(cx);
    }

    fn add_vertex(&mut self, class: Node) -> usize {
        if self.vertex_of[class.index()] == ABSENT {
            self.vertex_of[class.index()] = self.vertices.len() as u32;
            let edges = SmallVec::new();
            self.vertices.push(Vertex { class, component: usize::MAX, edges, tree_edge: None });
        }
        self.vertex_of[class.index()] as usize
    }

    fn find_components(&mut self) {
        self.components.clear();
        let mut stack = Vec::new();
        for first in 0..self.vertices.len() {
            if self.vertices[first].component != usize::MAX {
                continue;
            }
            let component = self.components.len();
            self.components.push(Component { first, ..Component::default() });
            self.vertices[first].component = component;
            stack.push(first);
            while let Some(vertex) = stack.pop() {
                for at in 0..self.vertices[vertex].edges.len() {
                    let edge = self.vertices[vertex].edges[at];
                    let next = self.edges[edge as usize].other_end(vertex);
                    if self.vertices[next].component == usize::MAX {
                        (self.vertices[next].component, self.vertices[next].tree_edge) =
                            (component, Some(edge));
                        stack.push(next);
                    }
                }
            }
        }
    }

    /// A component with a constant array has a group for the unnamed slot, even if nothing reads it.
    fn group_reads(&mut self, cx: &Context) {
        let key = |read: &Read| {
            (self.vertices[read.vertex].component, read.index.map(|index| cx.egraph().root(index)))
        };
        self.reads.sort_by_cached_key(key);
        self.groups.clear();
        let mut start = 0;
        for reads in self.reads.chunk_by(|a, b| key(a) == key(b)) {
            let (component, slot) = key(&reads[0]);
            let index = reads.iter().filter_map(|read| read.index).min();
            self.groups.push(Group { component, slot, index, reads: start..start + reads.len() });
            start += reads.len();
            if slot.is_none() {
                self.components[component].default = Some(reads[0].element);
            }
        }
        for (at, component) in self.components.iter().enumerate() {
            let first = component.constants.first();
            if first.is_some_and(|read| Some(read.element) == component.default) {
                self.groups.push(Group { component: at, slot: None, index: None, reads: 0..0 });
            }
        }
    }

    /// The vertex of a class.
    pub(crate) fn vertex(&self, class: Node) -> Option<usize> {
        let &vertex = self.vertex_of.get(class.index())?;
        (vertex != ABSENT).then_some(vertex as usize)
    }

    /// All that is said about a group's slot: its reads, and the constant arrays of its component.
    pub(crate) fn sources<'a>(&'a self, group: &Group) -> impl Iterator<Item = &'a Read> + use<'a> {
        self.reads[group.reads.clone()].iter().chain(&self.components[group.component].constants)
    }

    /// A term in a component, which shows its sort.
    pub(crate) fn sample(&self, cx: &Context, component: usize) -> TermId {
        cx.egraph().term(self.vertices[self.components[component].first].class)
    }
}
