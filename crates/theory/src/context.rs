//! What a theory can see and do.

use bough_euf::{EGraph, Node};
use bough_sat::{Lit, Solver, Var};
use bough_term::{SortId, TermId, Terms};

use crate::{
    Cause, Host, Hub, InnerSolver, Justification, Knob, Lemma, Premise, Request, Rule, Settings,
    Share, Technique,
};

/// A theory's view of the search, for the length of one call.
///
/// What mentions only existing literals takes effect at once. What may bring new terms is queued
/// until the theory returns.
pub struct Context<'a> {
    /// The terms; their meter is the one to poll and charge.
    pub terms: &'a mut Terms,
    hub: &'a mut Hub,
    sat: &'a mut Solver,
    host: &'a mut dyn Host,
    slot: usize,
}

impl<'a> Context<'a> {
    /// The view of the theory in `slot`.
    #[inline]
    pub fn new(
        terms: &'a mut Terms,
        hub: &'a mut Hub,
        sat: &'a mut Solver,
        host: &'a mut dyn Host,
        slot: usize,
    ) -> Self {
        Self { terms, hub, sat, host, slot }
    }

    /// The number of open scopes plus the number of decisions.
    #[inline]
    pub fn level(&self) -> u32 {
        self.hub.scope_depth + self.sat.level()
    }

    /// The number of conflicts so far, to pace costly steps by.
    pub fn conflicts(&self) -> u64 {
        self.sat.counters().conflicts
    }

    /// The literal of a registered formula, or of the negation of one.
    #[inline]
    pub fn literal(&self, formula: TermId) -> Option<Lit> {
        self.hub.literal(self.terms, formula)
    }

    /// The formula that a variable stands for.
    #[inline]
    pub fn atom(&self, var: Var) -> TermId {
        self.hub.atoms[var.index()].term
    }

    /// The current value of a literal.
    #[inline]
    pub fn value(&self, lit: Lit) -> Option<bool> {
        self.sat.value(lit)
    }

    /// The value that a literal has whatever is decided, if that is known.
    #[inline]
    pub fn fixed_value(&self, lit: Lit) -> Option<bool> {
        self.sat.fixed_value(lit)
    }

    /// The current value of a formula, if it is registered and assigned.
    pub fn truth(&self, formula: TermId) -> Option<bool> {
        self.value(self.literal(formula)?)
    }

    /// Whether the search knows this term.
    pub fn is_registered(&self, term: TermId) -> bool {
        self.hub.entries.contains(term)
    }

    /// The e-graph.
    #[inline]
    pub fn egraph(&self) -> &EGraph {
        &self.hub.egraph
    }

    /// The node of a term, if it has one.
    #[inline]
    pub fn node(&self, term: TermId) -> Option<Node> {
        self.hub.node(term)
    }

    /// The equality of two nodes' terms.
    pub fn equality(&mut self, a: Node, b: Node) -> TermId {
        self.terms.eq(self.hub.egraph.term(a), self.hub.egraph.term(b))
    }

    /// True literals that imply these equalities, which hold in the e-graph.
    pub fn explain_equal(&mut self, equalities: &[(Node, Node)]) -> Vec<Lit> {
        let mut premises = Vec::new();
        self.hub.egraph.explain(equalities, &mut premises);
        premises
    }

    /// Asks for [`Theory::assigned`](crate::Theory::assigned) calls on a variable that is unassigned.
    pub fn watch(&mut self, var: Var) {
        self.hub.atoms[var.index()].watchers |= 1 << self.slot;
    }

    /// Asks to hear when the e-graph merges this node with another attached one. The merge comes as an
    /// equality atom, which the e-graph makes true. To hear of every merge of a sort, attach to every node of it.
    pub fn attach(&mut self, node: Node) {
        self.hub.egraph.attach(node, self.slot);
    }

    /// Makes a literal true, or raises a conflict if it is false. The token, below 2^27, comes back
    /// in [`Theory::explain`](crate::Theory::explain).
    #[inline]
    pub fn imply(&mut self, lit: Lit, token: u32) {
        assert!(token >> (32 - Hub::SLOT_BITS) == 0, "a token is below 2^27");
        self.sat.imply(lit, token << Hub::SLOT_BITS | self.slot as u32);
    }

    /// Reports that these true literals cannot all hold.
    pub fn conflict(&mut self, why: impl Into<Justification>, premises: &[Lit]) {
        let tag = self.hub.lemma_tag(why);
        self.sat.refute(premises, tag);
    }

    /// Whether a conflict has been raised, so that further work is wasted.
    #[inline]
    pub fn in_conflict(&self) -> bool {
        self.sat.in_conflict()
    }

    /// Adds a valid clause over existing literals. It stays until the current scope is popped.
    pub fn clause(&mut self, why: impl Into<Justification>, lits: &[Lit]) {
        let tag = self.hub.lemma_tag(why);
        self.sat.add_clause(lits, tag);
    }

    /// A new variable that stands for no term, for a theory's own encoding.
    pub fn fresh_literal(&mut self) -> Lit {
        self.literal_for(TermId::TRUE)
    }

    /// A new variable for a theory's own encoding, which a proof reads as this formula. It is not registered.
    pub fn literal_for(&mut self, formula: TermId) -> Lit {
        self.hub.atoms.push(crate::Atom { term: formula, node: None, watchers: 0 });
        self.sat.new_var().positive()
    }

    /// Queues a lemma.
    pub fn lemma(&mut self, lemma: Lemma) {
        self.hub.requests.push(Request::Lemma(lemma));
    }

    /// Queues a term for registration, with a node.
    pub fn introduce(&mut self, term: TermId) {
        self.hub.requests.push(Request::Introduce(term));
    }

    /// Queues a formula for the search to decide, as true first.
    pub fn split(&mut self, formula: TermId) {
        self.hub.requests.push(Request::Split(formula));
    }

    /// Queues a formula to be tried as true first, if it comes to be decided.
    pub fn prefer(&mut self, formula: TermId) {
        self.hub.requests.push(Request::Prefer(formula));
    }

    /// Whether lemmas should carry their evidence.
    #[inline]
    pub fn wants_evidence(&self) -> bool {
        self.hub.origins.is_some()
    }

    /// Whether a proof may be asked for, which needs the premises of lemmas.
    #[inline]
    pub fn wants_proofs(&self) -> bool {
        self.hub.origins.is_some() && self.settings().for_proofs
    }

    /// A rule with its premises, which are worked out only if a proof may be asked for.
    #[inline]
    pub fn because(
        &mut self,
        rule: Rule,
        premises: impl FnOnce(&mut Terms) -> Vec<Premise>,
    ) -> Justification {
        if self.wants_proofs() { rule.from_premises(premises(self.terms)) } else { rule.into() }
    }

    /// A rule whose lemma follows by congruence closure from the last [`Context::explain_equal`].
    pub fn by_congruence(&self, rule: Rule) -> Justification {
        self.hub.by_congruence(rule)
    }

    /// Says that the theory cannot vouch for this assignment. If no model that passes its check comes
    /// of it, and no theory rejects it, the answer is `unknown` for this reason.
    pub fn give_up(&mut self, cause: Cause, detail: impl Into<String>) {
        self.hub.requests.push(Request::GiveUp(cause, detail.into()));
    }

    /// Reports that in every model of this query one of these uninterpreted sorts has at most `size`
    /// values. If the search ends without an answer, the engine tries each such case.
    pub fn require_small(&mut self, sorts: Vec<SortId>, size: u32) {
        self.hub.requests.push(Request::RequireSmall(sorts, size));
    }

    /// Whether some variable is unassigned, as one may be at a final check when relevancy is on.
    pub fn is_partial(&self) -> bool {
        self.sat.trail().len() < self.sat.var_count()
    }

    /// Has the search go on until every variable has a value. For a theory whose own encoding matters.
    pub fn decide_all(&mut self) {
        self.hub.requests.push(Request::DecideAll);
    }

    /// Has the search start again after this final check, with new assumptions.
    pub fn new_round(&mut self) {
        self.hub.requests.push(Request::NewRound);
    }

    /// Has the search decide only what matters, from a new round until the current scope is popped.
    pub fn require_relevancy(&mut self) {
        if !std::mem::replace(&mut *self.hub.needs_relevancy, true) {
            self.new_round();
        }
    }

    /// Whether this round of search decides only what matters.
    #[inline]
    pub fn tracks_relevancy(&self) -> bool {
        self.hub.tracks_relevancy
    }

    /// Whether a term matters under the assignment, from `final_check` on. All terms do unless some
    /// theory has called [`Context::require_relevancy`]; then those that do not may be
    /// unassigned, and need no true value in the model.
    #[inline]
    pub fn is_relevant(&self, term: TermId) -> bool {
        self.hub.is_relevant(term)
    }

    /// Queues a registered term to matter under this assignment, because the term `cause` does.
    pub fn mark_relevant(&mut self, term: TermId, cause: TermId) {
        self.hub.requests.push(Request::MarkRelevant(term, cause));
    }

    /// True literals under which a relevant term matters.
    pub fn why_relevant(&self, term: TermId) -> Vec<Lit> {
        let steps = std::iter::successors(self.hub.relevant.get(&term), |step| {
            self.hub.relevant.get(&step.parent?)
        });
        steps.filter_map(|step| step.condition).collect()
    }

    /// The value of a term listed in [`ModelBuilder::wanted_values`](crate::ModelBuilder::wanted_values).
    pub fn early_value(&self, term: TermId) -> Option<TermId> {
        self.hub.early_values.get(&term).copied()
    }

    /// The value that the search gave a node, during `complete_model` and `refine`.
    pub fn candidate_value(&self, node: Node) -> Option<TermId> {
        self.hub.candidate.get(self.hub.egraph.root(node).index()).copied().flatten()
    }

    /// Gives a node's class another value, during `revise_values`.
    pub fn set_candidate_value(&mut self, node: Node, value: TermId) {
        self.hub.candidate[self.hub.egraph.root(node).index()] = Some(value);
    }

    /// An equal term in normal form. A term that comes from a definition or a quantifier's body must
    /// pass through here before it goes into a lemma, since it may mention a solved constant.
    pub fn rewrite(&mut self, term: TermId) -> TermId {
        self.host.rewrite(self.terms, term)
    }

    /// The settings of this solver.
    pub fn settings(&self) -> &Settings {
        self.host.settings()
    }

    /// Whether a technique may run in this solver.
    pub fn allows(&self, technique: Technique) -> bool {
        self.settings().allows(technique)
    }

    /// The value of a knob in the tuning table.
    pub fn knob(&self, knob: Knob) -> u64 {
        self.settings().tuning.get(knob)
    }

    /// The ticks that a share of the effort has earned in this query and not spent. It is due if there are any.
    pub fn credit(&self, share: Share) -> u64 {
        self.credit_with(share, 0)
    }

    /// The same, for work whose input is so large that it earns `extra` ticks.
    pub fn credit_with(&self, share: Share, extra: u64) -> u64 {
        self.hub.schedule.credit(share, self.terms.meter().ticks(), extra)
    }

    /// Runs `work` as a technique: its ticks count under that name and against `share`, and the trace shows it.
    pub fn run<T>(
        &mut self,
        technique: Technique,
        share: Option<Share>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let _span = tracing::info_span!("technique", name = technique.name()).entered();
        let started = self.terms.meter().ticks();
        let result = work(self);
        self.hub.schedule.charge(technique, share, self.terms.meter().ticks() - started);
        result
    }

    /// A new solver for a side question.
    pub fn inner_solver(&mut self) -> Box<dyn InnerSolver> {
        self.host.inner_solver(self.terms)
    }
}
