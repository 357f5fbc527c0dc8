//! Says why two nodes are equal, from the proof forest of Nieuwenhuis and Oliveras.
//!
//! Each merge adds one edge, between the two nodes that were found equal. The path between two nodes
//! never changes once it exists, so an explanation may be asked for late.

use bough_sat::Lit;

use crate::{EGraph, Node};

/// Why the two ends of an edge are equal.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Justification {
    Literal(Lit),
    /// Their arguments are equal.
    Congruent,
    /// They are equalities, and the left side of each equals the right side of the other.
    Crossed,
    /// These two other nodes are equal.
    Equal(Node, Node),
    /// One end is `false`, and the other an equality whose sides equal these clashing labels.
    Apart(Node, Node),
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) target: Node,
    pub(crate) why: Justification,
}

#[derive(Default)]
pub(crate) struct Scratch {
    /// For each node, the last ancestor search that passed it.
    passed: Vec<u64>,
    /// For each node, the last explanation that used its edge.
    used: Vec<u64>,
    clock: u64,
    goals: Vec<(Node, Node)>,
    path: Vec<(Node, Node)>,
}

impl Scratch {
    pub(crate) fn grow(&mut self) {
        self.passed.push(0);
        self.used.push(0);
    }

    pub(crate) fn truncate(&mut self, len: usize) {
        self.passed.truncate(len);
        self.used.truncate(len);
    }
}

impl EGraph {
    /// Adds an edge, after making `from` the root of its tree.
    pub(crate) fn link(&mut self, from: Node, to: Node, why: Justification) {
        let (mut node, mut edge) = (from, Edge { target: to, why });
        while let Some(old) = self.edges[node.index()].replace(edge) {
            (node, edge) = (old.target, Edge { target: node, why: old.why });
        }
    }

    /// Removes an edge, which later links may have turned around.
    pub(crate) fn unlink(&mut self, (a, b): (Node, Node)) {
        let source = if self.edges[a.index()].is_some_and(|edge| edge.target == b) { a } else { b };
        self.edges[source.index()] = None;
    }

    /// Appends true literals that imply all these equalities, which must hold.
    pub fn explain(&mut self, equalities: &[(Node, Node)], premises: &mut Vec<Lit>) {
        self.scratch.path.clear();
        self.scratch.goals.extend_from_slice(equalities);
        self.explain_goals(premises);
    }

    /// Appends true literals that imply the truth value of a formula's node.
    pub fn explain_truth(&mut self, node: Node, premises: &mut Vec<Lit>) {
        self.explain(&[(node, self.root(node))], premises);
    }

    /// Appends true literals that cannot all hold, after [`EGraph::propagate`] failed.
    pub fn explain_conflict(&mut self, premises: &mut Vec<Lit>) {
        if let Some((a, b, why)) = self.conflict {
            self.scratch.path.clear();
            self.scratch.goals.extend([(a, self.root(a)), (b, self.root(b))]);
            self.expand(a, b, why, premises);
            self.explain_goals(premises);
        }
    }

    /// The edges that the last explanation used.
    pub fn last_path(&self) -> &[(Node, Node)] {
        &self.scratch.path
    }

    /// The terms at the ends of those edges, each once.
    pub fn last_terms(&self) -> Vec<bough_term::TermId> {
        let ends = self.scratch.path.iter().flat_map(|&(a, b)| [self.term(a), self.term(b)]);
        let mut terms: Vec<_> = ends.collect();
        terms.sort_unstable();
        terms.dedup();
        terms
    }

    fn explain_goals(&mut self, premises: &mut Vec<Lit>) {
        self.scratch.clock += 1;
        let this_explanation = self.scratch.clock;
        while let Some((a, b)) = self.scratch.goals.pop() {
            if a == b {
                continue;
            }
            let meeting = self.common_ancestor(a, b);
            for mut node in [a, b] {
                while node != meeting
                    && let Some(edge) = self.edges[node.index()]
                {
                    if std::mem::replace(&mut self.scratch.used[node.index()], this_explanation)
                        != this_explanation
                    {
                        self.expand(node, edge.target, edge.why, premises);
                    }
                    node = edge.target;
                }
            }
        }
        self.ticks += self.scratch.path.len() as u64;
    }

    #[inline]
    fn expand(&mut self, a: Node, b: Node, why: Justification, premises: &mut Vec<Lit>) {
        self.scratch.path.push((a, b));
        let mut goals = std::mem::take(&mut self.scratch.goals);
        let args = |node: Node| self.args(node).iter().copied();
        match why {
            Justification::Literal(lit) => premises.push(lit),
            Justification::Congruent => goals.extend(args(a).zip(args(b))),
            Justification::Crossed => goals.extend(args(a).zip(args(b).rev())),
            Justification::Equal(x, y) => goals.push((x, y)),
            Justification::Apart(x, y) => {
                goals.extend(args(if a == Node::FALSE { b } else { a }).zip([x, y]))
            }
        }
        self.scratch.goals = goals;
    }

    /// Climbs from both nodes in turn, so that the cost is that of the path and not of the tree.
    fn common_ancestor(&mut self, a: Node, b: Node) -> Node {
        self.scratch.clock += 1;
        let (mut climber, mut other) = (Some(a), Some(b));
        loop {
            if let Some(node) = climber {
                if std::mem::replace(&mut self.scratch.passed[node.index()], self.scratch.clock)
                    == self.scratch.clock
                {
                    return node;
                }
                climber = self.edges[node.index()].map(|edge| edge.target);
            } else {
                assert!(other.is_some(), "only equal nodes are explained");
            }
            std::mem::swap(&mut climber, &mut other);
        }
    }
}
