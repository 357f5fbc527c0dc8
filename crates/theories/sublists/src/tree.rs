//! The relevant lists of one sort, as a tree under the suffix order.
//!
//! Each vertex is a class of the e-graph. Once [`crate::order`] has arranged them, they are sorted by
//! length, the empty list is vertex 0, and a vertex's parent is its longest proper suffix among them.
//! Children of one vertex are taken to differ in their first element beyond it.

use bough_lang_sublists::{ListTerms, Operator, Shape};
use bough_num::Rational;
use bough_term::TermId;
use bough_theory::{Context, Node};
use rustc_hash::FxHashMap;

use crate::lemmas::Lemmas;

pub(crate) struct Vertex {
    /// The oldest relevant term of the class, so that lemmas of different rounds share their atoms.
    pub(crate) term: TermId,
    pub(crate) node: Node,
    /// A term of the class that is written with a head and a tail.
    pub(crate) written: Option<TermId>,
    pub(crate) length: Rational,
    pub(crate) parent: usize,
    /// Whether the content, or the suffix set, of this list or of one that extends it is asked for.
    pub(crate) has_content: bool,
    pub(crate) has_suffixes: bool,
}

pub(crate) struct Tree {
    pub(crate) shape: Shape,
    pub(crate) vertices: Vec<Vertex>,
    positions: FxHashMap<Node, usize>,
    /// The relevant applications of the theory's operators to this sort.
    applications: Vec<(TermId, Operator)>,
}

impl Tree {
    /// Gathers the vertices, and asks for the lengths and tails that they need.
    pub(crate) fn gather(
        cx: &mut Context,
        lemmas: &mut Lemmas,
        shape: Shape,
        applications: Vec<(TermId, Operator)>,
    ) -> Self {
        let (nil, cause) = (shape.nil(cx.terms), applications[0].0);
        lemmas.need(cx, nil, cause);
        let _ = cx.terms.meter().spend(cx.egraph().node_count() as u64);
        let mut tree =
            Self { shape, vertices: Vec::new(), positions: FxHashMap::default(), applications };
        for node in cx.node(nil).into_iter().chain(cx.egraph().nodes()) {
            let (term, root) = (cx.egraph().term(node), cx.egraph().root(node));
            if cx.terms.sort(term) != shape.sort
                || !cx.is_relevant(term)
                || *tree.positions.entry(root).or_insert(tree.vertices.len()) < tree.vertices.len()
            {
                continue;
            }
            let label = cx.egraph().label(node).map(|label| cx.egraph().term(label));
            let is_written = |&list: &TermId| shape.split(cx.terms, list).is_some();
            let members = cx.egraph().members(node).map(|member| cx.egraph().term(member));
            let relevant = members.filter(is_written).filter(|&list| cx.is_relevant(list)).min();
            let written = relevant.or(label.filter(is_written));
            for list in [term].into_iter().chain(written) {
                let length = cx.terms.list(Operator::Length, &[list]);
                lemmas.need(cx, length, term);
            }
            tree.vertices.push(Vertex {
                term,
                node,
                written,
                length: Rational::ZERO,
                parent: 0,
                has_content: false,
                has_suffixes: false,
            });
        }
        tree
    }

    /// Reads the lengths that arithmetic chose, and sorts the vertices by them.
    pub(crate) fn sort_by_length(&mut self, cx: &mut Context) -> Option<()> {
        for vertex in &mut self.vertices {
            let length = cx.terms.list(Operator::Length, &[vertex.term]);
            vertex.length = cx.terms.as_number(cx.early_value(length)?)?.clone();
        }
        self.vertices.sort_by(|a, b| a.length.cmp(&b.length));
        let roots = self.vertices.iter().map(|vertex| cx.egraph().root(vertex.node));
        self.positions = roots.zip(0..).collect();
        Some(())
    }

    /// The vertex of a relevant list.
    pub(crate) fn position(&self, cx: &Context, list: TermId) -> Option<usize> {
        self.positions.get(&cx.egraph().root(cx.node(list)?)).copied()
    }

    pub(crate) fn applications_of(&self, operator: Operator) -> Vec<TermId> {
        self.applications.iter().filter(|found| found.1 == operator).map(|found| found.0).collect()
    }

    /// A vertex and its ancestors, down to the empty list.
    pub(crate) fn path(&self, from: usize) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(Some(from), |&at| (at > 0).then(|| self.vertices[at].parent))
    }

    /// The greatest common suffix in the tree.
    pub(crate) fn meet(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            (a, b) = (a.min(b), self.vertices[a.max(b)].parent);
        }
        a
    }

    /// The vertices that pass a test and have no child that does.
    pub(crate) fn leaves(&self, passes: impl Fn(&Vertex) -> bool) -> Vec<usize> {
        let mut is_leaf: Vec<bool> = self.vertices.iter().map(&passes).collect();
        for vertex in self.vertices.iter().skip(1).filter(|vertex| passes(vertex)) {
            is_leaf[vertex.parent] = false;
        }
        (0..is_leaf.len()).filter(|&at| is_leaf[at]).collect()
    }

    /// An operator on the terms of vertices.
    pub(crate) fn apply<const N: usize>(
        &self,
        cx: &mut Context,
        operator: Operator,
        vertices: [usize; N],
    ) -> TermId {
        cx.terms.list(operator, &vertices.map(|at| self.vertices[at].term))
    }
}
