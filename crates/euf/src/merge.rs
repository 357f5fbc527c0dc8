//! Congruence closure, and its undoing.

use bough_sat::Lit;

use crate::explain::Justification;
use crate::graph::Kind;
use crate::{EGraph, Node};

/// Two classes became one.
#[derive(Clone, Copy, Debug)]
pub struct Merge {
    /// The two nodes that were found equal.
    pub nodes: (Node, Node),
    /// The root of the class just after the merge.
    pub root: Node,
    /// The root that gave way.
    pub absorbed: Node,
    /// Whether an equality atom over the two nodes was made true.
    pub asserted: bool,
    /// A bit for each theory that is attached to either node.
    pub theories: u32,
}

/// Something that the rest of the solver must hear of.
#[derive(Clone, Copy, Debug)]
pub enum Event {
    /// A literal follows; [`EGraph::explain_truth`] of the node says why.
    Implied(Lit, Node),
    /// A merge of a node that a theory is attached to.
    Merged(Merge),
}

#[derive(Clone, Copy)]
pub(crate) enum Undo {
    Merged { absorbed: Node, nodes: (Node, Node), table_len: u32 },
    Woken { node: Node, table_len: u32 },
    Settled(Node),
}

impl EGraph {
    /// Says that what follows happens at `level`, which is not below the current one.
    #[inline]
    pub fn enter_level(&mut self, level: u32) {
        while self.level_ends.len() < level as usize {
            self.note_level_end();
            self.level_ends.push(self.trail.len());
        }
    }

    /// Undoes what happened above `level`.
    pub fn backtrack(&mut self, level: u32) {
        let Some(&end) = self.level_ends.get(level as usize) else { return };
        self.level_ends.truncate(level as usize);
        self.pending.clear();
        self.events.clear();
        self.conflict = None;
        while self.trail.len() > end {
            match self.trail.pop() {
                Some(Undo::Settled(node)) => self.settled[node.index()] = false,
                Some(Undo::Woken { node, table_len }) => {
                    self.table.truncate(table_len as usize);
                    self.dormant.push(node);
                }
                Some(Undo::Merged { absorbed, nodes, table_len }) => {
                    self.table.truncate(table_len as usize);
                    self.unlink(nodes);
                    let root = self.root(absorbed);
                    self.ring.swap(root.index(), absorbed.index());
                    self.weights[root.index()] =
                        self.weights[root.index()].saturating_sub(self.weights[absorbed.index()]);
                    self.set_root(absorbed, absorbed);
                }
                None => {}
            }
        }
        self.sweep_if_due();
    }

    /// Queues the consequences of a formula's literal, given as it is on the trail.
    #[inline]
    pub fn assign(&mut self, node: Node, lit: Lit) {
        let holds = self.literals[node.index()] == Some(lit);
        let truth = if holds { Node::TRUE } else { Node::FALSE };
        if self.root(node) != truth {
            self.pending.push_back((node, truth, Justification::Literal(lit)));
        }
        if holds && self.shapes[node.index()].kind == Kind::Equality {
            let args = self.args(node);
            self.pending.push_back((args[0], args[1], Justification::Literal(lit)));
        }
    }

    /// Whether [`EGraph::propagate`] has work to do.
    #[inline]
    pub fn has_pending(&self) -> bool {
        !self.pending.is_empty() || !self.dormant.is_empty()
    }

    /// Closes the classes under congruence, and moves what happened into `events`. Returns false on a
    /// conflict, which [`EGraph::explain_conflict`] then explains.
    pub fn propagate(&mut self, events: &mut Vec<Event>) -> bool {
        while let Some(node) = self.dormant.pop() {
            self.trail.push(Undo::Woken { node, table_len: self.table.len() as u32 });
            self.examine(node);
        }
        while self.conflict.is_none()
            && let Some((a, b, why)) = self.pending.pop_front()
        {
            self.merge(a, b, why);
        }
        events.append(&mut self.events);
        self.conflict.is_none()
    }

    fn merge(&mut self, a: Node, b: Node, why: Justification) {
        let (root_a, root_b) = (self.root(a), self.root(b));
        if root_a == root_b {
            return;
        }
        if self.labels_clash(root_a, root_b) {
            self.conflict = Some((a, b, why));
            return;
        }
        let rank = |root: Node| (self.is_label(root), self.weights[root.index()]);
        let (from, to, absorbed, root) = if rank(root_a) <= rank(root_b) {
            (a, b, root_a, root_b)
        } else {
            (b, a, root_b, root_a)
        };
        self.merges += 1;
        let table_len = self.table.len() as u32;
        self.trail.push(Undo::Merged { absorbed, nodes: (from, to), table_len });
        self.link(from, to, why);
        self.set_root(absorbed, root);
        let mut member = absorbed;
        loop {
            if root <= Node::FALSE
                && let Some(lit) = self.literals[member.index()]
                && (member != from || !matches!(why, Justification::Literal(_)))
            {
                self.events.push(Event::Implied(lit.signed(root == Node::TRUE), member));
            }
            let count = self.parents[member.index()].len();
            self.ticks += 1 + count as u64 / 2;
            for at in 0..count {
                self.examine(self.parents[member.index()][at]);
            }
            member = self.ring[member.index()];
            if member == absorbed {
                break;
            }
        }
        self.ring.swap(root.index(), absorbed.index());
        self.weights[root.index()] =
            self.weights[root.index()].saturating_add(self.weights[absorbed.index()]);
        if self.is_label(absorbed) {
            for at in 0..self.args(root).len() {
                let (old, new) = (self.args(absorbed)[at], self.args(root)[at]);
                self.pending.push_back((old, new, Justification::Equal(absorbed, root)));
            }
        }
        let theories = self.attached[a.index()] | self.attached[b.index()];
        if theories != 0 {
            let asserted = matches!(why, Justification::Literal(_));
            let merge = Merge { nodes: (a, b), root, absorbed, asserted, theories };
            self.events.push(Event::Merged(merge));
        }
    }

    #[inline]
    fn set_root(&mut self, class: Node, root: Node) {
        let mut member = class;
        loop {
            self.roots[member.index()] = root;
            member = self.ring[member.index()];
            if member == class {
                return;
            }
        }
    }

    /// Finds what an application equals under the current roots, or enters it in the table.
    #[inline]
    fn examine(&mut self, node: Node) {
        if self.settled[node.index()] {
            return;
        }
        let found = match self.shapes[node.index()].kind {
            Kind::Equality => self.examine_equality(node),
            Kind::Selector(..) | Kind::Tester(_) => {
                self.project(node).or_else(|| self.look_up(node))
            }
            _ => self.look_up(node),
        };
        if let Some((other, why)) = found {
            self.settled[node.index()] = true;
            self.trail.push(Undo::Settled(node));
            if !self.are_equal(node, other) {
                self.pending.push_back((node, other, why));
            }
        }
    }

    #[inline]
    fn examine_equality(&mut self, node: Node) -> Option<(Node, Justification)> {
        let &[left, right] = self.args(node) else { return None };
        let (a, b) = (self.root(left), self.root(right));
        if a == b {
            return Some((Node::TRUE, Justification::Equal(left, right)));
        }
        if self.labels_clash(a, b) {
            return Some((Node::FALSE, Justification::Apart(a, b)));
        }
        let hash = equality_hash(a, b);
        let congruent = self.table.find(hash, |other| {
            let sides = || (self.root(self.args(other)[0]), self.root(self.args(other)[1]));
            self.shapes[other.index()].kind == Kind::Equality
                && !self.settled[other.index()]
                && [(a, b), (b, a)].contains(&sides())
        });
        match congruent {
            None => self.table.push(hash, node),
            Some(other) if other == node => {}
            Some(other) if self.root(self.args(other)[0]) == a => {
                return Some((other, Justification::Congruent));
            }
            Some(other) => return Some((other, Justification::Crossed)),
        }
        None
    }

    /// What a selector or tester gives on the constructor in its argument's class.
    pub(crate) fn project(&self, node: Node) -> Option<(Node, Justification)> {
        let arg = self.args(node)[0];
        let label = self.root(arg);
        let Kind::Constructor(actual) = self.shapes[label.index()].kind else { return None };
        let result = match self.shapes[node.index()].kind {
            Kind::Selector(expected, field) if expected == actual => {
                self.args(label)[usize::from(field)]
            }
            Kind::Tester(expected) if expected == actual => Node::TRUE,
            Kind::Tester(_) => Node::FALSE,
            _ => return None,
        };
        Some((result, Justification::Equal(arg, label)))
    }

    #[inline]
    fn look_up(&mut self, node: Node) -> Option<(Node, Justification)> {
        let (symbol, args) = (self.shapes[node.index()].symbol, self.args(node));
        let hash = self.application_hash(symbol, args);
        let congruent = self.table.find(hash, |other| {
            self.shapes[other.index()].symbol == symbol
                && !self.settled[other.index()]
                && self.args(other).len() == args.len()
                && self.args(other).iter().zip(args).all(|(&a, &b)| self.are_equal(a, b))
        });
        if congruent.is_none() {
            self.table.push(hash, node);
        }
        congruent.filter(|&other| other != node).map(|other| (other, Justification::Congruent))
    }

    #[inline]
    pub(crate) fn application_hash(&self, symbol: u32, args: &[Node]) -> u32 {
        finish(args.iter().fold(mix(1, symbol), |hash, &arg| mix(hash, self.root(arg).0)))
    }
}

/// The hash of an equality between two roots, in either order.
#[inline]
pub(crate) fn equality_hash(a: Node, b: Node) -> u32 {
    finish(mix(mix(0, a.min(b).0), a.max(b).0))
}

#[inline]
fn mix(hash: u64, word: u32) -> u64 {
    (hash.rotate_left(26) ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

#[inline]
fn finish(hash: u64) -> u32 {
    (hash >> 32) as u32
}
