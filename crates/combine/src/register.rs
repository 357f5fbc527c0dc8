//! Makes terms known to the search: a literal for each formula, a node for each term that needs one.
//!
//! Gates are defined in both directions, so a literal may later be used with either sign. Numbers and
//! formulas get a node only if they are applications or arguments: pure arithmetic never meets the
//! e-graph.

use bough_sat::{Lit, Solver as Sat};
use bough_term::{Op, SortId, SortKind, TermId};
use bough_theory::{Atom, Entry, Lemma, Node, Request, Rule, ScopedCell, ScopedVec, scoped};
use smallvec::SmallVec;

use crate::engine::Search;

/// What has been registered.
#[derive(Default)]
pub(crate) struct Registry {
    /// The keys of the hub's entries, in order.
    pub(crate) terms: ScopedVec<TermId>,
    /// Registered `ite` and `distinct` terms whose defining clauses are still to be made.
    pub(crate) undefined: Vec<TermId>,
    /// The sort whose elements number the arguments of a large `distinct`.
    pub(crate) tag_sort: ScopedCell<Option<SortId>>,
    /// Whether a formula names a second element of a user's sort, as one from the library can. A refutation
    /// may then rest on the size of that sort.
    pub(crate) names_elements: ScopedCell<bool>,
}

scoped!(Registry { follows: terms, tag_sort, names_elements; resets: undefined });

#[derive(Clone, Copy)]
enum Task {
    Visit(TermId),
    Create(TermId),
    Share(TermId),
}

impl Search<'_> {
    /// The literal of a formula, which is registered if need be.
    pub(crate) fn literal(&mut self, sat: &mut Sat, formula: TermId) -> Lit {
        self.engine.hub.literal(self.terms, formula).unwrap_or_else(|| {
            self.run_tasks(sat, Task::Visit(self.terms.strip_not(formula).0));
            self.known_literal(formula)
        })
    }

    /// Registers a term and gives it a node.
    pub(crate) fn introduce(&mut self, sat: &mut Sat, term: TermId) {
        if self.engine.hub.node(term).is_none() {
            self.run_tasks(sat, Task::Share(term));
        }
    }

    fn known_literal(&self, formula: TermId) -> Lit {
        self.engine.hub.literal(self.terms, formula).expect("arguments are registered first")
    }

    fn run_tasks(&mut self, sat: &mut Sat, first: Task) {
        let mut tasks: SmallVec<[Task; 32]> = smallvec::smallvec![first];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Visit(term) if self.engine.hub.entries.contains(term) => {}
                Task::Visit(term) => {
                    tasks.push(Task::Create(term));
                    let args = self.terms.args(term).iter().rev();
                    match self.terms.op(term) {
                        Op::TheoryValue(_) | Op::Distinct => {}
                        op if op.is_binder() => {}
                        Op::Ite if self.terms.sort(term) != SortId::BOOL => {}
                        _ if self.terms.needs_congruence(term) => {
                            tasks.extend(args.map(|&arg| Task::Share(arg)))
                        }
                        Op::Theory(_) => tasks.extend(args.map(|&arg| Task::Visit(arg))),
                        _ => {
                            tasks.extend(args.map(|&arg| Task::Visit(self.terms.strip_not(arg).0)))
                        }
                    }
                }
                Task::Create(term) => self.create(sat, term),
                Task::Share(term) => match self.engine.hub.entries.get(term) {
                    None => tasks.extend([Task::Share(term), Task::Visit(term)]),
                    Some(Entry { node: Some(_), .. }) => {}
                    Some(_) => match self.unshared_side(term) {
                        Some(side) => tasks.extend([Task::Share(term), Task::Share(side)]),
                        None => self.share(sat, term),
                    },
                },
            }
        }
    }

    /// A side of a numeric equality that has no node.
    fn unshared_side(&self, term: TermId) -> Option<TermId> {
        let sides = if self.is_numeric_equality(term) { self.terms.args(term) } else { &[] };
        sides.iter().copied().find(|&side| self.engine.hub.node(side).is_none())
    }

    fn is_numeric_equality(&self, term: TermId) -> bool {
        self.terms.op(term) == Op::Eq && self.terms.sort(self.terms.arg(term, 0)).is_numeric()
    }

    fn create(&mut self, sat: &mut Sat, term: TermId) {
        let _ = self.terms.meter().spend(2);
        let (op, sort) = (self.terms.op(term), self.terms.sort(term));
        let literal = match op {
            Op::Not => Some(!self.known_literal(self.terms.arg(term, 0))),
            _ => (sort == SortId::BOOL).then(|| self.new_literal(sat, term)),
        };
        self.engine.hub.entries.insert(term, Entry { literal, node: None });
        if self.terms.as_element(term).is_some_and(|number| !number.is_zero())
            && self.engine.services.settings.depth == 0
            && *self.engine.registry.tag_sort != Some(sort)
        {
            *self.engine.registry.names_elements = true;
        }
        self.engine.registry.terms.push(term);
        if literal.is_some_and(|output| self.define_gate(sat, term, output)) {
            return;
        }
        self.keep_to_universe(term);
        if matches!(op, Op::Ite | Op::Distinct) {
            self.engine.registry.undefined.push(term);
        }
        let shared = self.terms.needs_congruence(term)
            || sort != SortId::BOOL && !sort.is_numeric()
            || self.joins_shared_terms(sat, term);
        let node = shared.then(|| self.add_node(sat, term));
        for slot in 0..self.engine.theories.len() {
            if self.ask(sat, slot, |theory, cx| theory.register(cx, term)) {
                self.engine.active |= 1 << slot;
            }
        }
        node.into_iter().for_each(|node| self.announce(sat, node));
    }

    /// Has a term of a finite uninterpreted sort equal one of its elements.
    fn keep_to_universe(&mut self, term: TermId) {
        let sort = self.terms.sort(term);
        if matches!(self.terms.sort_kind(sort), SortKind::Declared(_))
            && let Some(size) = self.terms.cardinality(sort).small()
            && !self.terms.is_value(term)
        {
            let is_element = |rank| {
                let element = self.terms.element(sort, rank);
                self.terms.eq(term, element)
            };
            let choices: Vec<TermId> = (0..size).map(is_element).collect();
            let lemma = Lemma::new(Rule::CoreUniverse, &choices).about(term);
            self.engine.hub.requests.push(Request::Lemma(lemma));
        }
    }

    /// Whether this is a numeric equality that the e-graph should hear of: one side is shared, and the
    /// other is or cheaply can be, in which case it is made so.
    fn joins_shared_terms(&mut self, sat: &mut Sat, term: TermId) -> bool {
        if !self.is_numeric_equality(term) {
            return false;
        }
        let Some(side) = self.unshared_side(term) else { return true };
        let is_simple = self.terms.args(side).is_empty() || self.terms.op(side) == Op::Ite;
        let joins = is_simple
            && self.terms.args(term).iter().any(|&other| self.engine.hub.node(other).is_some());
        if joins {
            self.share(sat, side);
        }
        joins
    }

    fn new_literal(&mut self, sat: &mut Sat, term: TermId) -> Lit {
        self.engine.hub.atoms.push(Atom { term, node: None, watchers: 0 });
        sat.new_var().positive()
    }

    /// Adds the clauses of a Boolean connective, if the term is one.
    fn define_gate(&mut self, sat: &mut Sat, term: TermId, output: Lit) -> bool {
        let op = self.terms.op(term);
        let is_iff = op == Op::Eq && self.terms.sort(self.terms.arg(term, 0)) == SortId::BOOL;
        if !is_iff && !matches!(op, Op::And | Op::Or | Op::Ite) {
            return op == Op::Not;
        }
        let mut inputs: SmallVec<[Lit; 8]> =
            self.terms.args(term).iter().map(|&arg| self.known_literal(arg)).collect();
        let tag = self.engine.hub.lemma_tag(Rule::CoreGate);
        if let Op::And | Op::Or = op {
            let output = output.signed(op == Op::Or);
            for input in &mut inputs {
                *input = input.signed(op == Op::Or);
                sat.add_clause(&[output, !*input], tag);
            }
            inputs.push(!output);
            sat.add_clause(&inputs, tag);
        } else {
            let (condition, then) = (inputs[0], inputs[1]);
            let otherwise = if is_iff { !then } else { inputs[2] };
            for (guard, branch) in [(!condition, then), (condition, otherwise)] {
                sat.add_clause(&[guard, !branch, output], tag);
                sat.add_clause(&[guard, branch, !output], tag);
            }
        }
        true
    }

    /// Gives a registered term a node.
    fn share(&mut self, sat: &mut Sat, term: TermId) {
        let node = self.add_node(sat, term);
        self.announce(sat, node);
    }

    fn announce(&mut self, sat: &mut Sat, node: Node) {
        if let Some(slot) =
            self.engine.sort_owner(self.terms, self.terms.sort(self.engine.hub.egraph.term(node)))
        {
            self.engine.active |= 1 << slot;
            self.ask(sat, slot, |theory, cx| theory.shared(cx, node));
        }
    }

    fn add_node(&mut self, sat: &mut Sat, term: TermId) -> Node {
        let known = self.engine.hub.entries.get(term).and_then(|entry| entry.literal);
        let literal = known.map(|lit| self.literal_for_node(sat, term, lit));
        let opaque = !self.terms.needs_congruence(term) && !self.is_numeric_equality(term);
        let hub = &mut self.engine.hub;
        let args = if opaque { &[] } else { self.terms.args(term) };
        let args: SmallVec<[Node; 4]> = args.iter().filter_map(|&arg| hub.node(arg)).collect();
        let node = hub.egraph.add(self.terms, term, &args, literal);
        if let Some(entry) = hub.entries.get_mut(term) {
            entry.node = Some(node);
        }
        if let Some(lit) = literal {
            hub.atoms[lit.var().index()].node = Some(node);
        }
        node
    }

    /// A variable assigns at most one node, and must not have been assigned before the node came. If
    /// the formula's own variable will not do, an equivalent one stands in.
    fn literal_for_node(&mut self, sat: &mut Sat, term: TermId, lit: Lit) -> Lit {
        if sat.value(lit).is_none() && self.engine.hub.atoms[lit.var().index()].node.is_none() {
            return lit;
        }
        let proxy = self.new_literal(sat, term);
        let tag = self.engine.hub.lemma_tag(Rule::CoreProxy);
        sat.add_clause(&[!proxy, lit], tag);
        sat.add_clause(&[proxy, !lit], tag);
        proxy
    }
}
