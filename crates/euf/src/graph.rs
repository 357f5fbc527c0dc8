//! Nodes and classes.
//!
//! A class is a ring of nodes that all point at its root. A label is a value or a constructor
//! application; if a class has one, its root is one. Parent lists belong to nodes, not classes, so
//! adding a node leaves nothing to undo but its place in the congruence table.

use bough_sat::{Lit, SweepSchedule};
use bough_term::{ConstructorId, Op, SortId, TermId, Terms};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::{Edge, Justification, Scratch};
use crate::merge::{Event, Undo};
use crate::table::Table;

/// A term in the e-graph. Nodes are dense, in order of creation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(pub(crate) u32);

impl Node {
    /// The node of `true`, always a root.
    pub const TRUE: Self = Self(0);
    /// The node of `false`, always a root.
    pub const FALSE: Self = Self(1);

    /// The position among all nodes.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Plain,
    Value,
    Equality,
    Constructor(ConstructorId),
    Selector(ConstructorId, u16),
    Tester(ConstructorId),
}

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) kind: Kind,
    /// Stands for the operator and the result sort.
    pub(crate) symbol: u32,
    first_arg: u32,
    arity: u32,
}

/// The e-graph. Make one with [`EGraph::new`]: the default lacks even `true` and `false`.
#[derive(Default)]
pub struct EGraph {
    pub(crate) shapes: Vec<Shape>,
    pub(crate) arguments: Vec<Node>,
    pub(crate) terms: Vec<TermId>,
    pub(crate) literals: Vec<Option<Lit>>,
    /// For each node, a bit for each theory that is attached to it.
    pub(crate) attached: Vec<u32>,
    pub(crate) parents: Vec<SmallVec<[Node; 4]>>,
    pub(crate) roots: Vec<Node>,
    pub(crate) ring: Vec<Node>,
    /// For a root, its members and their parents together: the work of absorbing the class.
    pub(crate) weights: Vec<u32>,
    /// Nodes that later merges of their arguments teach nothing, because they are decided or a
    /// congruent node stands in for them.
    pub(crate) settled: Vec<bool>,
    pub(crate) edges: Vec<Option<Edge>>,
    symbols: FxHashMap<(Op, SortId), u32>,
    pub(crate) table: Table,
    /// Applications that have yet to be looked up at the current level.
    pub(crate) dormant: Vec<Node>,
    pub(crate) pending: std::collections::VecDeque<(Node, Node, Justification)>,
    pub(crate) conflict: Option<(Node, Node, Justification)>,
    pub(crate) events: Vec<Event>,
    pub(crate) trail: Vec<Undo>,
    /// Where on the trail each level ends.
    pub(crate) level_ends: Vec<usize>,
    pub(crate) scratch: Scratch,
    pub(crate) merges: u64,
    pub(crate) ticks: u64,
    pub(crate) sweeps: SweepSchedule,
    /// The first level that was left in conflict or with merges pending, which backtracking forgets. It is kept only
    /// for the sweeps.
    pub(crate) first_unclosed_level: Option<usize>,
}

impl EGraph {
    /// An e-graph that holds `true` and `false`.
    pub fn new(terms: &Terms) -> Self {
        let mut graph = Self::default();
        graph.add(terms, TermId::TRUE, &[], None);
        graph.add(terms, TermId::FALSE, &[], None);
        graph
    }

    /// Adds a term, given the nodes of its arguments, or none to make it opaque. A formula comes with
    /// its literal, which must be unassigned. Takes effect at the next [`EGraph::propagate`].
    pub fn add(
        &mut self,
        terms: &Terms,
        term: TermId,
        args: &[Node],
        literal: Option<Lit>,
    ) -> Node {
        let node = Node(self.shapes.len() as u32);
        let op = terms.op(term);
        let kind = match op {
            Op::Construct(constructor) => Kind::Constructor(constructor),
            _ if terms.is_value(term) => Kind::Value,
            _ if args.is_empty() => Kind::Plain,
            Op::Eq => Kind::Equality,
            Op::Select(constructor, field) => Kind::Selector(constructor, field),
            Op::Test(constructor) => Kind::Tester(constructor),
            _ => Kind::Plain,
        };
        let mut symbol = 0;
        if !args.is_empty() {
            let unused = self.symbols.len() as u32 + 1;
            symbol = *self.symbols.entry((op, terms.sort(term))).or_insert(unused);
            self.dormant.push(node);
        }
        let (first_arg, arity) = (self.arguments.len() as u32, args.len() as u32);
        self.shapes.push(Shape { kind, symbol, first_arg, arity });
        self.arguments.extend_from_slice(args);
        for arg in args {
            self.parents[arg.index()].push(node);
            let weight = &mut self.weights[self.roots[arg.index()].index()];
            *weight = weight.saturating_add(1);
        }
        self.terms.push(term);
        self.literals.push(literal);
        self.attached.push(0);
        self.parents.push(SmallVec::new());
        self.roots.push(node);
        self.ring.push(node);
        self.weights.push(1);
        self.settled.push(false);
        self.edges.push(None);
        self.scratch.grow();
        node
    }

    /// Frees all nodes but the first `len`. First go back to a level from before they were added.
    pub fn truncate(&mut self, len: usize) {
        for index in (len..self.shapes.len()).rev() {
            for arg in self.arguments.drain(self.shapes[index].first_arg as usize..) {
                self.parents[arg.index()].pop();
                let weight = &mut self.weights[self.roots[arg.index()].index()];
                *weight = weight.saturating_sub(1);
            }
        }
        self.dormant.retain(|node| node.index() < len);
        self.shapes.truncate(len);
        self.terms.truncate(len);
        self.literals.truncate(len);
        self.attached.truncate(len);
        self.parents.truncate(len);
        self.roots.truncate(len);
        self.ring.truncate(len);
        self.weights.truncate(len);
        self.settled.truncate(len);
        self.edges.truncate(len);
        self.scratch.truncate(len);
        self.sweep_if_due();
    }

    /// Has merges that join this node to another reported to the theory in this slot, of 32.
    pub fn attach(&mut self, node: Node, slot: usize) {
        self.attached[node.index()] |= 1 << slot;
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.shapes.len()
    }

    /// All nodes, oldest first.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        (0..self.shapes.len() as u32).map(Node)
    }

    /// The node at a position below [`EGraph::node_count`].
    pub fn node_at(&self, index: usize) -> Node {
        debug_assert!(index < self.node_count());
        Node(index as u32)
    }

    /// The representative of a node's class.
    #[inline]
    pub fn root(&self, node: Node) -> Node {
        self.roots[node.index()]
    }

    /// Whether two nodes are in one class.
    #[inline]
    pub fn are_equal(&self, a: Node, b: Node) -> bool {
        self.root(a) == self.root(b)
    }

    /// The term of a node.
    #[inline]
    pub fn term(&self, node: Node) -> TermId {
        self.terms[node.index()]
    }

    /// The literal of a formula's node.
    #[inline]
    pub fn literal(&self, node: Node) -> Option<Lit> {
        self.literals[node.index()]
    }

    /// The arguments of a node; none if it is opaque.
    #[inline]
    pub fn args(&self, node: Node) -> &[Node] {
        let shape = &self.shapes[node.index()];
        &self.arguments[shape.first_arg as usize..][..shape.arity as usize]
    }

    /// The nodes that have this very node as an argument.
    pub fn parents(&self, node: Node) -> &[Node] {
        &self.parents[node.index()]
    }

    /// The members of a node's class, starting with it.
    pub fn members(&self, node: Node) -> impl Iterator<Item = Node> + '_ {
        std::iter::successors(Some(node), move |member| {
            Some(self.ring[member.index()]).filter(|&next| next != node)
        })
    }

    /// The nodes that have a member of this node's class as an argument, maybe more than once.
    pub fn class_parents(&self, node: Node) -> impl Iterator<Item = Node> + '_ {
        self.members(node).flat_map(|member| self.parents(member).iter().copied())
    }

    /// The value or constructor application in a node's class, which is then the root.
    #[inline]
    pub fn label(&self, node: Node) -> Option<Node> {
        Some(self.root(node)).filter(|&root| self.is_label(root))
    }

    #[inline]
    pub(crate) fn is_label(&self, node: Node) -> bool {
        matches!(self.shapes[node.index()].kind, Kind::Value | Kind::Constructor(_))
    }

    /// Whether two nodes' classes have labels that can never be equal.
    #[inline]
    pub fn labels_clash(&self, a: Node, b: Node) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        match (self.shapes[a.index()].kind, self.shapes[b.index()].kind) {
            (Kind::Value, Kind::Value) => a != b,
            (Kind::Constructor(left), Kind::Constructor(right)) => left != right,
            _ => false,
        }
    }

    /// The number of merges so far.
    pub fn merge_count(&self) -> u64 {
        self.merges
    }

    /// The effort since this was last called.
    pub fn take_ticks(&mut self) -> u64 {
        std::mem::take(&mut self.ticks)
    }
}
