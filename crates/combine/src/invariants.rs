//! Sweeps the engine's invariants after backtracks and pops, in a build with debug assertions.
//!
//! The SAT core and the e-graph sweep themselves. This checks that terms, variables and nodes name one another, that
//! the two agree on the assignment, and that no handle outlives its scope. Each message states the invariant that is
//! broken.

use bough_sat::{Lit, Solver as Sat, SweepSchedule};
use bough_term::{TermId, Terms};
use bough_theory::Node;

use crate::engine::Engine;

/// What the sweeps remember. Without debug assertions it never changes.
#[derive(Default)]
pub(crate) struct Sweeps {
    after_backtracks: SweepSchedule,
    /// Pops are rare, and would seldom get a turn on the other schedule.
    after_pops: SweepSchedule,
    has_backtracked: bool,
    /// The first term of each open scope.
    first_terms: Vec<TermId>,
}

impl Sweeps {
    #[inline]
    pub(crate) fn note_backtrack(&mut self) {
        if cfg!(debug_assertions) {
            self.has_backtracked = true;
        }
    }

    #[inline]
    pub(crate) fn note_push(&mut self, terms: &Terms) {
        if cfg!(debug_assertions) {
            self.first_terms.push(terms.mark().first_term());
        }
    }
}

impl Engine {
    /// The hook does not see the SAT core while that backtracks, so the sweep waits for the next propagation.
    #[inline]
    pub(crate) fn sweep_after_backtrack(&mut self, sat: &Sat, terms: &Terms) {
        if cfg!(debug_assertions)
            && std::mem::take(&mut self.sweeps.has_backtracked)
            && self.sweeps.after_backtracks.is_due()
        {
            let items = self.check_invariants(sat, terms, terms.mark().first_term());
            self.sweeps.after_backtracks.charge(items);
        }
    }

    #[inline]
    pub(crate) fn sweep_after_pop(&mut self, sat: &Sat, terms: &Terms) {
        if cfg!(debug_assertions)
            && let Some(first_freed) = self.sweeps.first_terms.pop()
            && self.sweeps.after_pops.is_due()
        {
            let items = self.check_invariants(sat, terms, first_freed);
            self.sweeps.after_pops.charge(items);
        }
    }

    /// Every term in use must be older than `end`. Returns about how many items were looked at.
    fn check_invariants(&self, sat: &Sat, terms: &Terms, end: TermId) -> usize {
        assert_eq!(
            self.hub.scope_depth as usize,
            self.sweeps.first_terms.len(),
            "the hub counts the open scopes"
        );
        self.check_atoms(sat, end);
        self.check_entries(sat, terms, end);
        self.check_nodes(sat, end);
        if !sat.in_conflict() {
            self.check_assignment(sat);
        }
        let mut items = end.index() / 4 + 2 * (self.registry.terms.len() + sat.var_count());
        for clause in (0..self.relevancy.roots.len()).map(|at| self.relevancy.roots.clause(at)) {
            assert!(
                clause.iter().all(|&lit| exists(sat, lit)),
                "a root clause has no variable of a popped scope"
            );
            items += 1 + clause.len();
        }
        items
    }

    fn has_node(&self, node: Node) -> bool {
        node.index() < self.hub.egraph.node_count()
    }

    fn check_atoms(&self, sat: &Sat, end: TermId) {
        assert_eq!(self.hub.atoms.len(), sat.var_count(), "each variable has an atom");
        for (index, atom) in self.hub.atoms.iter().enumerate() {
            assert!(atom.term < end, "an atom has no term of a popped scope");
            assert_eq!(atom.watchers >> self.theories.len(), 0, "a watcher is a theory");
            if let Some(node) = atom.node {
                assert!(self.has_node(node), "an atom has no node of a popped scope");
                let var = self.hub.egraph.literal(node).map(|lit| lit.var().index());
                assert_eq!(var, Some(index), "an atom's node has its variable");
            }
        }
    }

    fn check_entries(&self, sat: &Sat, terms: &Terms, end: TermId) {
        let mut count = 0;
        for (term, entry) in self.hub.entries.iter(terms) {
            assert!(term < end, "no term of a popped scope is registered");
            assert!(
                entry.literal.is_none_or(|lit| exists(sat, lit)),
                "an entry has no variable of a popped scope"
            );
            if let Some(node) = entry.node {
                assert!(self.has_node(node), "an entry has no node of a popped scope");
                assert_eq!(self.hub.egraph.term(node), term, "a term's node has that term");
            }
            count += 1;
        }
        // The two truth values have entries from the start.
        assert!(
            count == self.registry.terms.len() + 2
                && self.registry.terms.iter().all(|&term| self.hub.entries.contains(term)),
            "the registered terms are the keys of the entries"
        );
        assert!(
            self.registry.undefined.iter().all(|&term| self.hub.entries.contains(term)),
            "a term that waits for its clauses is registered"
        );
    }

    fn check_nodes(&self, sat: &Sat, end: TermId) {
        let egraph = &self.hub.egraph;
        for node in egraph.nodes() {
            let term = egraph.term(node);
            assert!(term < end, "a node has no term of a popped scope");
            assert_eq!(self.hub.node(term), Some(node), "a node is that of its term");
            if let Some(lit) = egraph.literal(node) {
                assert!(exists(sat, lit), "a node has no variable of a popped scope");
                let assigned = self.hub.atoms[lit.var().index()].node;
                assert_eq!(assigned, Some(node), "a node's variable assigns that node");
            }
        }
    }

    /// The e-graph has heard of each delivered literal, and the SAT core of each formula that the e-graph has decided.
    fn check_assignment(&self, sat: &Sat) {
        let egraph = &self.hub.egraph;
        let delivered = sat.trail().get(..self.delivered);
        for &lit in delivered.expect("the delivered literals are on the trail") {
            if let Some(node) = self.hub.atoms[lit.var().index()].node {
                let truth =
                    if egraph.literal(node) == Some(lit) { Node::TRUE } else { Node::FALSE };
                assert_eq!(egraph.root(node), truth, "a delivered literal has decided its node");
            }
        }
        for (truth, value) in [(Node::TRUE, true), (Node::FALSE, false)] {
            for lit in egraph.members(truth).filter_map(|node| egraph.literal(node)) {
                assert_eq!(sat.value(lit), Some(value), "a decided node's literal has its value");
            }
        }
    }
}

fn exists(sat: &Sat, lit: Lit) -> bool {
    lit.var().index() < sat.var_count()
}

#[cfg(all(test, debug_assertions))]
mod planted_faults {
    use bough_term::SortId;
    use bough_theory::{Entry, Settings};

    use super::*;
    use crate::Solver;
    use crate::engine::Search;

    /// A solver with an open scope, and a formula from before it that has a node.
    fn pushed() -> (Terms, Solver, TermId) {
        let mut terms = Terms::default();
        let mut solver = Solver::new(&mut terms, &[], &Settings::default());
        let outer = terms.fresh_constant("outer", SortId::BOOL);
        Search { engine: &mut solver.engine, terms: &mut terms }.introduce(&mut solver.sat, outer);
        solver.push(&mut terms);
        solver.pop(&mut terms);
        solver.push(&mut terms);
        (terms, solver, outer)
    }

    #[test]
    #[should_panic(expected = "no term of a popped scope is registered")]
    fn an_entry_that_outlives_its_scope() {
        let (mut terms, mut solver, _) = pushed();
        let inner = terms.fresh_constant("inner", SortId::INT);
        solver.engine.hub.entries.insert(inner, Entry::default());
        solver.pop(&mut terms);
    }

    #[test]
    #[should_panic(expected = "a delivered literal has decided its node")]
    fn a_literal_that_the_egraph_never_heard_of() {
        let (mut terms, mut solver, outer) = pushed();
        let mut search = Search { engine: &mut solver.engine, terms: &mut terms };
        let lit = search.literal(&mut solver.sat, outer);
        solver.sat.add_clause(&[lit], Default::default());
        search.engine.delivered = solver.sat.trail().len();
        search.engine.backtrack_to(1, solver.sat.trail().len());
        solver.sat.push(&mut search);
    }
}
