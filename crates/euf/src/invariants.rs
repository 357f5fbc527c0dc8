//! Sweeps the e-graph's invariants after backtracks and pops, in a build with debug assertions.
//!
//! Each message states the invariant that is broken.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::explain::Justification;
use crate::graph::Kind;
use crate::merge::{Undo, equality_hash};
use crate::{EGraph, Node};

/// An operator and the roots of its arguments.
type Signature = (u32, SmallVec<[Node; 4]>);

impl EGraph {
    /// Records whether the level that is being left was closed under congruence.
    #[inline]
    pub(crate) fn note_level_end(&mut self) {
        if cfg!(debug_assertions) && (self.conflict.is_some() || !self.pending.is_empty()) {
            self.first_unclosed_level.get_or_insert(self.level_ends.len());
        }
    }

    #[inline]
    pub(crate) fn sweep_if_due(&mut self) {
        if cfg!(debug_assertions) {
            self.first_unclosed_level.take_if(|level| *level > self.level_ends.len());
        }
        if self.sweeps.is_due() {
            self.check_invariants();
            self.sweeps.charge(8 * self.node_count() + 2 * self.arguments.len() + self.table.len());
        }
    }

    fn check_invariants(&self) {
        self.check_nodes();
        self.check_classes();
        self.check_proof_forest();
        self.check_trail();
        let mut is_dormant = vec![false; self.node_count()];
        self.dormant.iter().for_each(|node| is_dormant[node.index()] = true);
        let is_awake = |&node: &Node| !self.args(node).is_empty() && !is_dormant[node.index()];
        let awake: Vec<Node> = self.nodes().filter(is_awake).collect();
        self.check_table(&awake);
        if self.first_unclosed_level.is_none() && self.conflict.is_none() && self.pending.is_empty()
        {
            self.check_closure(&awake);
        }
    }

    fn exists(&self, node: Node) -> bool {
        node.index() < self.node_count()
    }

    fn check_nodes(&self) {
        let lengths = [
            self.terms.len(),
            self.literals.len(),
            self.attached.len(),
            self.parents.len(),
            self.roots.len(),
            self.ring.len(),
            self.weights.len(),
            self.settled.len(),
            self.edges.len(),
        ];
        assert_eq!(lengths, [self.node_count(); 9], "each table has a place for each node");
        assert!(
            [&self.roots, &self.ring, &self.dormant].into_iter().flatten().all(|&n| self.exists(n)),
            "no node of a popped scope is left"
        );
        let mut uses = vec![0; self.node_count()];
        for node in self.nodes() {
            for &arg in self.args(node) {
                assert!(arg < node, "an argument is older than its parent");
                let listed = self.parents(arg).get(uses[arg.index()]);
                assert_eq!(listed, Some(&node), "a node lists its parents in order of creation");
                uses[arg.index()] += 1;
            }
        }
        assert!(
            self.parents.iter().map(SmallVec::len).eq(uses),
            "a node lists nothing but its parents"
        );
    }

    fn check_classes(&self) {
        assert!(
            self.root(Node::TRUE) == Node::TRUE && self.root(Node::FALSE) == Node::FALSE,
            "the truth values are roots"
        );
        let mut is_listed = vec![false; self.node_count()];
        for root in self.nodes().filter(|&node| self.root(node) == node) {
            for member in self.members(root) {
                assert!(
                    self.root(member) == root && !is_listed[member.index()],
                    "a ring has the members of one class"
                );
                is_listed[member.index()] = true;
                let kind = self.shapes[member.index()].kind;
                assert!(
                    member == root
                        || !self.is_label(member)
                        || kind != Kind::Value && kind == self.shapes[root.index()].kind,
                    "a class with a label has a root that agrees with it"
                );
            }
        }
        assert!(!is_listed.contains(&false), "each node is in the ring of its root");
    }

    /// The edges of each class make one tree, and what they cite still holds.
    fn check_proof_forest(&self) {
        // For each node, the node whose walk to the top of the tree passed it first.
        let mut passed_by = vec![None; self.node_count()];
        let mut has_top = vec![false; self.node_count()];
        for start in self.nodes() {
            let mut node = start;
            while passed_by[node.index()].is_none() {
                passed_by[node.index()] = Some(start);
                let Some(edge) = self.edges[node.index()] else {
                    let had_top = std::mem::replace(&mut has_top[self.root(node).index()], true);
                    assert!(!had_top, "a class is one tree of the proof forest");
                    break;
                };
                assert!(
                    self.exists(edge.target) && self.are_equal(node, edge.target),
                    "an edge stays within its class"
                );
                assert!(self.holds(node, edge.target, edge.why), "an edge's justification holds");
                node = edge.target;
                assert_ne!(passed_by[node.index()], Some(start), "the proof forest has no cycle");
            }
        }
    }

    fn holds(&self, a: Node, b: Node, why: Justification) -> bool {
        let roots = |node| self.args(node).iter().map(|&arg| self.root(arg));
        let is_same_symbol = self.shapes[a.index()].symbol == self.shapes[b.index()].symbol;
        match why {
            Justification::Literal(_) => true,
            Justification::Congruent => is_same_symbol && roots(a).eq(roots(b)),
            Justification::Crossed => is_same_symbol && roots(a).eq(roots(b).rev()),
            Justification::Equal(x, y) => self.exists(x) && self.exists(y) && self.are_equal(x, y),
            Justification::Apart(x, y) => {
                self.exists(x) && self.exists(y) && self.labels_clash(x, y)
            }
        }
    }

    /// Undoing the whole trail would leave each node alone and unsettled.
    fn check_trail(&self) {
        assert!(
            self.level_ends.is_sorted()
                && self.level_ends.last().is_none_or(|&end| end <= self.trail.len()),
            "the levels divide the trail"
        );
        let (mut merged, mut settled, mut woken) = (0, 0, 0);
        for &undo in &self.trail {
            let (node, count) = match undo {
                Undo::Merged { absorbed, .. } => (absorbed, &mut merged),
                Undo::Woken { node, .. } => (node, &mut woken),
                Undo::Settled(node) => (node, &mut settled),
            };
            assert!(self.exists(node), "the trail has no node of a popped scope");
            *count += 1;
        }
        assert_eq!(merged, self.edges.iter().flatten().count(), "each edge has its merge");
        let flagged = self.settled.iter().filter(|&&is_settled| is_settled).count();
        assert_eq!(settled, flagged, "each settled node is on the trail");
        let applications = self.nodes().filter(|&node| !self.args(node).is_empty()).count();
        assert_eq!(woken + self.dormant.len(), applications, "an application is awake or dormant");
    }

    fn check_table(&self, awake: &[Node]) {
        self.table.check_invariants(self.node_count());
        for &node in awake.iter().filter(|node| !self.settled[node.index()]) {
            let (shape, args) = (self.shapes[node.index()], self.args(node));
            let hash = match (shape.kind, args) {
                (Kind::Equality, &[a, b]) => equality_hash(self.root(a), self.root(b)),
                (Kind::Equality, _) => continue,
                _ => self.application_hash(shape.symbol, args),
            };
            assert!(
                self.table.find(hash, |other| other == node).is_some(),
                "an unsettled application is in the table under the roots of its arguments"
            );
        }
    }

    /// Nothing more follows from the classes. This uses neither the table nor what is settled.
    fn check_closure(&self, awake: &[Node]) {
        let mut classes: FxHashMap<Signature, Node> = FxHashMap::default();
        for &node in awake {
            let (shape, root) = (self.shapes[node.index()], self.root(node));
            let mut args: SmallVec<_> = self.args(node).iter().map(|&arg| self.root(arg)).collect();
            match (shape.kind, &args[..]) {
                (Kind::Equality, &[a, b]) => {
                    assert!(
                        (a != b || root == Node::TRUE)
                            && (!self.labels_clash(a, b) || root == Node::FALSE),
                        "an equality that its sides decide has that value"
                    );
                    args.sort_unstable();
                }
                (Kind::Selector(..) | Kind::Tester(_), _) => assert!(
                    self.project(node).is_none_or(|(result, _)| self.are_equal(node, result)),
                    "a selector or tester on a constructor has its result"
                ),
                (Kind::Constructor(_), _) => assert!(
                    self.args(root).iter().map(|&arg| self.root(arg)).eq(args.iter().copied()),
                    "equal applications of a constructor have equal fields"
                ),
                _ => {}
            }
            let class = *classes.entry((shape.symbol, args)).or_insert(root);
            assert_eq!(class, root, "congruent applications are in one class");
        }
    }
}

#[cfg(all(test, debug_assertions))]
mod planted_faults {
    use bough_term::{Op, SortId, Terms};

    use super::*;

    /// The nodes `a`, `b`, `a + a` and `b + b`, closed at level 0.
    fn closed() -> (EGraph, [Node; 4]) {
        let mut terms = Terms::default();
        let mut graph = EGraph::new(&terms);
        let constants = ["a", "b"].map(|name| terms.fresh_constant(name, SortId::INT));
        let [a, b] = constants.map(|term| graph.add(&terms, term, &[], None));
        let [double_a, double_b] = [a, b].map(|node| {
            let sum = terms.mk(Op::Add, SortId::INT, &[graph.term(node); 2]);
            graph.add(&terms, sum, &[node; 2], None)
        });
        assert!(graph.propagate(&mut Vec::new()));
        graph.check_invariants();
        (graph, [a, b, double_a, double_b])
    }

    fn merge(graph: &mut EGraph, a: Node, b: Node) {
        graph.pending.push_back((a, b, Justification::Equal(a, a)));
        assert!(graph.propagate(&mut Vec::new()));
    }

    fn go_and_return(graph: &mut EGraph) {
        graph.enter_level(1);
        graph.backtrack(0);
    }

    #[test]
    #[should_panic(expected = "each node is in the ring of its root")]
    fn a_ring_that_was_not_joined() {
        let (mut graph, [a, b, ..]) = closed();
        merge(&mut graph, a, b);
        graph.ring.swap(a.index(), b.index());
        go_and_return(&mut graph);
    }

    #[test]
    #[should_panic(expected = "is in the table")]
    fn a_lost_entry_of_the_table() {
        let (mut graph, _) = closed();
        graph.table.truncate(1);
        go_and_return(&mut graph);
    }

    #[test]
    #[should_panic(expected = "congruent applications are in one class")]
    fn a_missed_congruence() {
        let (mut graph, [a, b, double_a, double_b]) = closed();
        for node in [double_a, double_b] {
            graph.settled[node.index()] = true;
            graph.trail.push(Undo::Settled(node));
        }
        merge(&mut graph, a, b);
        go_and_return(&mut graph);
    }

    #[test]
    #[should_panic(expected = "of a popped scope")]
    fn a_node_that_is_freed_before_its_level() {
        let (mut graph, [.., last]) = closed();
        graph.truncate(last.index());
    }
}
