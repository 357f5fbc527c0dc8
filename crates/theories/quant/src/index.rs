//! The relevant applications under the current assignment, one of each congruence class.
//!
//! Each class also has a digest of what lies within a few steps below it. That makes matching incremental
//! across rounds and backtracking alike: a pattern is tried on a term again only when its digest has changed.

use std::hash::BuildHasher;

use bough_term::{Op, SortId, TermId, Terms};
use bough_theory::{Context, EGraph, Node};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

/// Digests reach this deep, so deeper patterns are matched every time.
const DIGEST_DEPTH: usize = 4;

pub(crate) type Roots = SmallVec<[Node; 4]>;
type Lists = FxHashMap<(Node, Op), SmallVec<[Node; 2]>>;

#[derive(Default)]
pub(crate) struct Index {
    by_head: FxHashMap<Op, Vec<Node>>,
    by_class: Lists,
    by_argument: Lists,
    /// The class of each application, by the classes of its arguments. Those of an equality are sorted.
    classes: FxHashMap<(Op, SortId, Roots), Node>,
    /// By depth, then by root.
    digests: Vec<Vec<u64>>,
}

impl Index {
    pub(crate) fn new(cx: &Context) -> Self {
        let (egraph, terms) = (cx.egraph(), &*cx.terms);
        let _ = terms.meter().spend(4 * egraph.node_count() as u64);
        let (mut index, mut members) = (Self::default(), Vec::new());
        index.classes.reserve(egraph.node_count() / 2);
        for node in egraph.nodes().filter(|&node| !egraph.args(node).is_empty()) {
            let (term, class) = (egraph.term(node), egraph.root(node));
            let op = terms.op(term);
            if !cx.is_relevant(term) {
                if egraph.label(node) == Some(node) {
                    members.push(node);
                    index.by_class.entry((class, op)).or_default().push(node);
                }
                continue;
            }
            let mut roots: Roots = egraph.args(node).iter().map(|&arg| egraph.root(arg)).collect();
            if op == Op::Eq {
                roots.sort_unstable();
            }
            if index.classes.insert((op, terms.sort(term), roots.clone()), class).is_some()
                || op == Op::Eq
            {
                continue;
            }
            members.push(node);
            index.by_class.entry((class, op)).or_default().push(node);
            index.by_head.entry(op).or_default().push(node);
            for root in roots {
                let parents = index.by_argument.entry((root, op)).or_default();
                if parents.last() != Some(&node) {
                    parents.push(node);
                }
            }
        }
        index.digests.push(egraph.nodes().map(|node| node.index() as u64).collect());
        for depth in 1..DIGEST_DEPTH {
            let mut digests = index.digests[0].clone();
            for &node in &members {
                let digest = &mut digests[egraph.root(node).index()];
                *digest = digest.wrapping_add(index.digest(egraph, node, depth).unwrap_or(0));
            }
            index.digests.push(digests);
        }
        index
    }

    /// Changes with anything that a pattern of this depth can see from an application.
    pub(crate) fn digest(&self, egraph: &EGraph, node: Node, depth: usize) -> Option<u64> {
        let below = self.digests.get(depth - 1)?;
        Some(egraph.args(node).iter().fold(node.index() as u64, |digest, &arg| {
            FxBuildHasher.hash_one((digest, below[egraph.root(arg).index()]))
        }))
    }

    pub(crate) fn with_head(&self, terms: &Terms, pattern: TermId) -> &[Node] {
        self.by_head.get(&terms.op(pattern)).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn in_class(&self, class: Node, op: Op) -> &[Node] {
        self.by_class.get(&(class, op)).map_or(&[], SmallVec::as_slice)
    }

    pub(crate) fn with_argument(&self, class: Node, op: Op) -> &[Node] {
        self.by_argument.get(&(class, op)).map_or(&[], SmallVec::as_slice)
    }

    /// The class of an application to these classes, if the search has one.
    pub(crate) fn class_of(&self, op: Op, sort: SortId, roots: Roots) -> Option<Node> {
        self.classes.get(&(op, sort, roots)).copied()
    }
}
