//! Matches patterns against the relevant terms, up to the e-graph's equalities.
//!
//! Matching is incremental across rounds and backtracking alike: each class has a digest of what lies
//! within a few steps below it, and a pattern is tried on a term again only when that has changed.

use std::hash::BuildHasher;

use bough_term::{Op, TermId, Terms};
use bough_theory::{Context, EGraph, Node};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::patterns::as_offset;

/// Digests reach this deep, so deeper patterns are matched every time.
const DIGEST_DEPTH: usize = 4;

/// The relevant applications, one of each congruence class.
pub(crate) struct Index {
    by_head: FxHashMap<Op, Vec<Node>>,
    by_class: FxHashMap<(Node, Op), SmallVec<[Node; 2]>>,
    by_argument: FxHashMap<(Node, Op), SmallVec<[Node; 2]>>,
    /// By depth, then by root.
    digests: Vec<Vec<u64>>,
}

/// What a variable is bound to: a node, less a number if the pattern added one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Binding {
    pub(crate) node: Node,
    pub(crate) offset: Option<TermId>,
}

impl Index {
    pub(crate) fn new(cx: &Context) -> Self {
        let (egraph, terms) = (cx.egraph(), &*cx.terms);
        let _ = terms.meter().spend(2 * egraph.node_count() as u64);
        let mut index = Self {
            by_head: Default::default(),
            by_class: Default::default(),
            by_argument: Default::default(),
            digests: Vec::new(),
        };
        let (mut seen, mut members) = (FxHashSet::default(), Vec::new());
        for node in egraph.nodes().filter(|&node| !egraph.args(node).is_empty()) {
            let term = egraph.term(node);
            let (op, is_relevant) = (terms.op(term), cx.is_relevant(term));
            let roots = || {
                egraph
                    .args(node)
                    .iter()
                    .map(|&arg| egraph.root(arg))
                    .collect::<SmallVec<[Node; 4]>>()
            };
            if op == Op::Eq
                || !is_relevant && egraph.label(node) != Some(node)
                || !seen.insert((op, roots(), is_relevant))
            {
                continue;
            }
            members.push(node);
            index.by_class.entry((egraph.root(node), op)).or_default().push(node);
            if is_relevant {
                index.by_head.entry(op).or_default().push(node);
                for root in roots() {
                    let parents = index.by_argument.entry((root, op)).or_default();
                    parents.extend((parents.last() != Some(&node)).then_some(node));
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
}

pub(crate) struct Matcher<'a, 'b> {
    cx: &'a Context<'b>,
    index: &'a Index,
    bindings: Vec<(TermId, Binding)>,
    /// The parts of patterns that remain, each with the class to match in; the parts of a multi-pattern
    /// that have no class yet come first.
    goals: Vec<(TermId, Option<Node>)>,
    /// The applications that the match has gone through.
    used: Vec<Node>,
    /// Steps left. Matching gives up at 0.
    pub(crate) fuel: u64,
}

type Report<'r> = dyn FnMut(&[(TermId, Binding)], &[Node]) + 'r;

impl<'a, 'b> Matcher<'a, 'b> {
    pub(crate) fn new(cx: &'a Context<'b>, index: &'a Index, fuel: u64) -> Self {
        Self { cx, index, bindings: Vec::new(), goals: Vec::new(), used: Vec::new(), fuel }
    }

    /// Reports each match in which the first part of the pattern is `start`.
    pub(crate) fn run(&mut self, pattern: &[TermId], start: Node, report: &mut Report) {
        self.goals = pattern[1..].iter().rev().map(|&part| (part, None)).collect();
        self.enter(pattern[0], start, report);
    }

    fn enter(&mut self, pattern: TermId, application: Node, report: &mut Report) {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        let (parts, args) = (terms.args(pattern), egraph.args(application));
        if self.fuel == 0
            || parts.len() != args.len()
            || terms.sort(pattern) != terms.sort(egraph.term(application))
        {
            return;
        }
        self.fuel -= 1;
        let (goals, bindings) = (self.goals.len(), self.bindings.len());
        if parts.iter().zip(args).all(|(&part, &arg)| self.meet(part, arg)) {
            self.used.push(application);
            self.next_goal(report);
            self.used.pop();
        }
        self.goals.truncate(goals);
        self.bindings.truncate(bindings);
    }

    /// Binds or compares a leaf of a pattern, or queues a deeper part.
    fn meet(&mut self, part: TermId, node: Node) -> bool {
        let (terms, egraph) = (&*self.cx.terms, self.cx.egraph());
        if terms.sort(part) != terms.sort(egraph.term(node)) {
            return false;
        }
        if !terms.has_variable(part) {
            return self.cx.node(part).is_some_and(|ground| egraph.are_equal(ground, node));
        }
        let (variable, offset) = as_offset(terms, part)
            .map_or((part, None), |(variable, number)| (variable, Some(number)));
        if !matches!(terms.op(variable), Op::Variable(_)) {
            self.goals.push((part, Some(node)));
        } else if let Some(known) = self.bound(variable) {
            return known.offset == offset && egraph.are_equal(known.node, node);
        } else {
            self.bindings.push((variable, Binding { node, offset }));
        }
        true
    }

    fn bound(&self, variable: TermId) -> Option<Binding> {
        self.bindings.iter().find(|entry| entry.0 == variable).map(|entry| entry.1)
    }

    fn next_goal(&mut self, report: &mut Report) {
        let Some((part, class)) = self.goals.pop() else {
            return report(&self.bindings, &self.used);
        };
        let (index, terms, egraph) = (self.index, &*self.cx.terms, self.cx.egraph());
        let known_argument = || {
            terms
                .args(part)
                .iter()
                .find_map(|&arg| self.bound(arg).filter(|binding| binding.offset.is_none()))
        };
        let listed = |table: &'a FxHashMap<_, SmallVec<[Node; 2]>>, node| {
            table.get(&(egraph.root(node), terms.op(part))).map_or(&[][..], SmallVec::as_slice)
        };
        let candidates = match (class, known_argument()) {
            (Some(class), _) => listed(&index.by_class, class),
            (_, Some(binding)) => listed(&index.by_argument, binding.node),
            _ => index.with_head(terms, part),
        };
        candidates.iter().for_each(|&candidate| self.enter(part, candidate, report));
        self.goals.push((part, class));
    }
}
