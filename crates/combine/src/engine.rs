//! The state of the search above the SAT core, and its scopes.

use std::sync::Arc;

use bough_euf::Event;
use bough_rewrite::Simplifier;
use bough_sat::Solver as Sat;
use bough_term::{SortId, TermId, Terms, TheoryId};
use bough_theory::{
    Atom, Context, Entry, Hub, Node, Plugin, Rule, Scoped, ScopedVec, Settings, Theory,
};

use crate::definitions::Definitions;
use crate::exchange::Exchange;
use crate::inner::Services;
use crate::invariants::Sweeps;
use crate::query::{QueryState, Results};
use crate::register::Registry;
use crate::relevancy::Relevancy;

/// The slot in an implication's token that stands for the e-graph.
pub(crate) const EGRAPH_SLOT: u32 = (1 << Hub::SLOT_BITS) - 1;

#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    pub(crate) final_checks: u64,
    pub(crate) candidate_models: u64,
    pub(crate) equality_splits: u64,
    pub(crate) guesses: u64,
    pub(crate) lemmas: u64,
    pub(crate) rounds: u64,
    pub(crate) imported_clauses: u64,
}

/// The sizes of the hub's tables when a scope opened. The other parts keep their own.
struct Scope {
    registered: usize,
    nodes: usize,
    origins: usize,
}

pub(crate) struct Engine {
    pub(crate) hub: Hub,
    pub(crate) theories: Vec<Box<dyn Theory>>,
    /// The signature of the theory in each slot.
    owners: Vec<Option<TheoryId>>,
    /// A bit for each theory that has claimed a term.
    pub(crate) active: u32,
    pub(crate) services: Services,
    /// The asserted formulas, as the user gave them.
    pub(crate) assertions: ScopedVec<TermId>,
    /// Consequences of the definitions that a model must be seen to satisfy as well.
    pub(crate) extra_goals: Vec<TermId>,
    pub(crate) registry: Registry,
    pub(crate) definitions: Definitions,
    pub(crate) relevancy: Relevancy,
    /// The literals on the trail before this position have been passed on.
    pub(crate) delivered: usize,
    pub(crate) events: Vec<Event>,
    pub(crate) query: QueryState,
    pub(crate) results: Results,
    /// Set in a runner of a portfolio.
    pub(crate) exchange: Option<Exchange>,
    scopes: Vec<Scope>,
    pub(crate) counters: Counters,
    pub(crate) sweeps: Sweeps,
}

/// The engine at work on some terms; the SAT core's hook.
pub(crate) struct Search<'a> {
    pub(crate) engine: &'a mut Engine,
    pub(crate) terms: &'a mut Terms,
}

/// The positions of the set bits.
pub(crate) fn slots(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(slot)
    })
}

impl Engine {
    pub(crate) fn new(
        terms: &mut Terms,
        sat: &mut Sat,
        plugins: Arc<[Plugin]>,
        settings: &Settings,
    ) -> Self {
        assert!(plugins.len() <= EGRAPH_SLOT as usize, "at most 31 theories can be loaded");
        let owners = plugins.iter().map(|plugin| Some(terms.register(plugin.signature?))).collect();
        let mut hub = Hub::new(terms, settings);
        let truth = sat.new_var().positive();
        sat.add_clause(&[truth], hub.lemma_tag(Rule::CoreTrue));
        hub.atoms.push(Atom { term: TermId::TRUE, node: None, watchers: 0 });
        hub.entries.insert(TermId::TRUE, Entry { literal: Some(truth), node: Some(Node::TRUE) });
        hub.entries.insert(TermId::FALSE, Entry { literal: Some(!truth), node: Some(Node::FALSE) });
        Self {
            hub,
            theories: plugins.iter().map(|plugin| (plugin.theory)(settings)).collect(),
            owners,
            active: 0,
            services: Services {
                simplifier: Simplifier::new(terms).with_log(settings.for_proofs),
                plugins,
                settings: settings.clone(),
            },
            assertions: ScopedVec::default(),
            extra_goals: Vec::new(),
            registry: Registry::default(),
            definitions: Definitions::default(),
            relevancy: Relevancy::default(),
            delivered: 0,
            events: Vec::new(),
            query: QueryState::default(),
            results: Results::default(),
            exchange: None,
            scopes: Vec::new(),
            counters: Counters::default(),
            sweeps: Sweeps::default(),
        }
    }

    /// The slot of the theory that owns a sort.
    pub(crate) fn sort_owner(&self, terms: &Terms, sort: SortId) -> Option<usize> {
        let theory = terms.sort_theory(sort)?;
        self.owners.iter().position(|&owner| owner == Some(theory))
    }

    /// The parts that follow `push` and `pop` by themselves.
    fn for_each_scoped(&mut self, step: fn(&mut dyn Scoped)) {
        step(&mut self.assertions);
        step(&mut self.registry);
        step(&mut self.definitions);
        step(&mut self.relevancy);
        step(&mut self.hub.needs_relevancy);
        self.theories.iter_mut().for_each(|theory| step(theory.as_mut()));
    }

    /// Goes back to an absolute level: open scopes plus decisions.
    pub(crate) fn backtrack_to(&mut self, level: u32, trail_len: usize) {
        self.delivered = self.delivered.min(trail_len);
        self.hub.egraph.backtrack(level);
        self.sweeps.note_backtrack();
        slots(self.active).for_each(|slot| self.theories[slot].backtrack(level));
    }
}

impl Search<'_> {
    /// Calls the theory in `slot`. Its requests wait for [`Search::serve_requests`].
    #[inline]
    pub(crate) fn ask<T>(
        &mut self,
        sat: &mut Sat,
        slot: usize,
        call: impl FnOnce(&mut dyn Theory, &mut Context) -> T,
    ) -> T {
        let Engine { hub, theories, services, .. } = &mut *self.engine;
        call(theories[slot].as_mut(), &mut Context::new(self.terms, hub, sat, services, slot))
    }

    pub(crate) fn push(&mut self, sat: &mut Sat) {
        sat.push(self);
        let engine = &mut *self.engine;
        engine.scopes.push(Scope {
            registered: engine.registry.terms.len(),
            nodes: engine.hub.egraph.node_count(),
            origins: engine.hub.origins.as_ref().map_or(0, Vec::len),
        });
        engine.hub.scope_depth += 1;
        engine.hub.egraph.enter_level(engine.hub.scope_depth);
        engine.services.simplifier.push(self.terms);
        engine.for_each_scoped(|part| part.push_scope());
        engine.sweeps.note_push(self.terms);
    }

    pub(crate) fn pop(&mut self, sat: &mut Sat) {
        let Some(scope) = self.engine.scopes.pop() else { return };
        sat.pop(self);
        let engine = &mut *self.engine;
        engine.hub.scope_depth -= 1;
        engine.backtrack_to(engine.hub.scope_depth, sat.trail().len());
        let hub = &mut engine.hub;
        for node in hub.egraph.nodes().rev().take(hub.egraph.node_count() - scope.nodes) {
            if let Some(entry) = hub.entries.get_mut(hub.egraph.term(node)) {
                entry.node = None;
            }
            if let Some(lit) = hub.egraph.literal(node) {
                hub.atoms[lit.var().index()].node = None;
            }
        }
        hub.egraph.truncate(scope.nodes);
        hub.atoms.truncate(sat.var_count());
        hub.origins.iter_mut().for_each(|origins| origins.truncate(scope.origins));
        for &term in &engine.registry.terms[scope.registered..] {
            hub.entries.remove(term);
        }
        // A query that was stopped may have left work queued for terms that are gone.
        hub.requests.clear();
        engine.for_each_scoped(|part| part.pop_scope());
        engine.services.simplifier.pop();
        engine.sweep_after_pop(sat, self.terms);
    }
}
