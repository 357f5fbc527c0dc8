//! Model-based Nelson–Oppen: reads the tables off the candidate values, and splits where they clash.
//!
//! Two classes may get the same value although the e-graph keeps them apart. That does harm only if
//! it gives a table two results for one row, makes a false equality true, or confuses the arguments
//! of a theory's operators. Only then does the search decide whether they are equal.

use bough_eval::Model;
use bough_sat::Solver as Sat;
use bough_term::{Op, SortId, TermId, TermList, TermMap, Terms, TheoryId};
use bough_theory::{Hub, Node, Recipe, Request};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::Search;

fn value_of(hub: &Hub, node: Node) -> TermId {
    hub.candidate[hub.egraph.root(node).index()].expect("every class has a value")
}

/// Whether the model's table, and not a rule, says what this application gives on these values.
fn needs_entry(terms: &Terms, op: Op, values: &[TermId]) -> bool {
    match op {
        Op::Apply(_) => true,
        Op::Select(constructor, _) => terms.op(values[0]) != Op::Construct(constructor),
        Op::Div | Op::IntDiv | Op::Mod => {
            terms.as_number(values[1]).is_some_and(|divisor| divisor.is_zero())
        }
        Op::Theory(symbol) => {
            terms.signature(symbol.theory).is_some_and(|signature| signature.is_partial(symbol))
        }
        _ => false,
    }
}

impl Search<'_> {
    /// Builds the model. Where the candidate values clash, also requests splits.
    pub(crate) fn reconcile(&mut self, sat: &mut Sat) -> Model {
        let (model, coincidences) = self.read_tables(sat);
        self.split_on(coincidences);
        model
    }

    /// The model, and the pairs of nodes whose equal values do harm unless they are in one class.
    pub(crate) fn read_tables(&mut self, sat: &mut Sat) -> (Model, Vec<(Node, Node)>) {
        let mut model = Model::default();
        let (terms, hub) = (&mut *self.terms, &self.engine.hub);
        let mut rows: TermMap<Node> = TermMap::default();
        let mut operands: FxHashMap<(TheoryId, TermId), Node> = FxHashMap::default();
        let mut coincidences: Vec<(Node, Node)> = Vec::new();
        for node in hub.egraph.nodes() {
            let (term, args) = (hub.egraph.term(node), hub.egraph.args(node));
            let op = terms.op(term);
            if matches!(op, Op::Construct(_) | Op::Test(_))
                || args.len() != terms.args(term).len()
                || !hub.is_relevant(term)
            {
                continue;
            }
            let values: TermList = args.iter().map(|&arg| value_of(hub, arg)).collect();
            if op == Op::Eq && values[0] == values[1] {
                coincidences.push((args[0], args[1]));
            } else if let Op::Theory(symbol) = op
                && let Some(signature) = terms.signature(symbol.theory)
            {
                for at in (0..args.len()).filter(|&at| signature.compares_argument(symbol, at)) {
                    let first = *operands.entry((symbol.theory, values[at])).or_insert(args[at]);
                    coincidences.push((args[at], first));
                }
            }
            if needs_entry(terms, op, &values) {
                let row = terms.with_args(term, &values);
                let first = rows.get(row).unwrap_or(node);
                if first == node {
                    rows.insert(row, node);
                    model.set(terms, row, value_of(hub, node));
                } else if value_of(hub, first) != value_of(hub, node) {
                    coincidences
                        .extend(args.iter().copied().zip(hub.egraph.args(first).iter().copied()));
                }
            }
        }
        let _ = terms.meter().spend(8 * hub.egraph.node_count() as u64);
        self.enter_unshared_constants(sat, &mut model);
        self.enter_eliminated(&mut model);
        (model, coincidences)
    }

    /// Gives the symbols that preprocessing has replaced their meaning.
    pub(crate) fn enter_eliminated(&self, model: &mut Model) {
        self.engine.definitions.enter_into(model);
        for &(constant, term) in self.engine.services.simplifier.solved() {
            model.solve(constant, term);
        }
    }

    /// Requests a split for each pair of classes with one value. Between two applications of one
    /// constructor, the split is on the arguments that keep them apart.
    fn split_on(&mut self, mut coincidences: Vec<(Node, Node)>) {
        let hub = &mut self.engine.hub;
        let mut seen = FxHashSet::default();
        while let Some((a, b)) = coincidences.pop() {
            let (root_a, root_b) = (hub.egraph.root(a), hub.egraph.root(b));
            if root_a == root_b || !seen.insert((root_a.min(root_b), root_a.max(root_b))) {
                continue;
            }
            if hub.egraph.label(a).is_some() && hub.egraph.label(b).is_some() {
                let [fields_a, fields_b] = [root_a, root_b].map(|root| hub.egraph.args(root));
                coincidences.extend(fields_a.iter().copied().zip(fields_b.iter().copied()));
                continue;
            }
            let mut equality = self.terms.eq(hub.egraph.term(a), hub.egraph.term(b));
            // A container may be built after a fresh value and yet not contain what it waited for. If
            // that makes a false equality true, the fresh class needs fields to differ in.
            let (built, free) =
                if hub.egraph.label(a).is_some() { (root_a, root_b) } else { (root_b, root_a) };
            if let Op::Construct(constructor) = self.terms.op(hub.egraph.term(built))
                && hub.node(equality).is_some_and(|node| hub.egraph.root(node) == Node::FALSE)
                && !self.terms.cardinality(self.terms.sort(hub.egraph.term(free))).is_finite()
            {
                let expansion = self.terms.expand(constructor, hub.egraph.term(free));
                equality = self.terms.eq(hub.egraph.term(free), expansion);
            }
            hub.requests.extend([Request::Introduce(equality), Request::Split(equality)]);
            self.engine.counters.equality_splits += 1;
        }
    }

    fn enter_unshared_constants(&mut self, sat: &mut Sat, model: &mut Model) {
        for at in 0..self.engine.registry.terms.len() {
            let term = self.engine.registry.terms[at];
            if !self.terms.is_free_constant(term) || self.engine.hub.node(term).is_some() {
                continue;
            }
            if self.terms.sort(term) == SortId::BOOL {
                let truth =
                    self.engine.hub.literal(self.terms, term).and_then(|lit| sat.value(lit));
                model.set(self.terms, term, (truth == Some(true)).into());
            } else if let Recipe::Value(value) = self.recipe(sat, term) {
                model.set(self.terms, term, value);
            }
        }
    }
}
