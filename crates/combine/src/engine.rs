//! The state of the search above the SAT core, and its scopes.

use std::sync::Arc;

use bough_euf::Event;
use bough_eval::Model;
use bough_rewrite::Simplifier;
use bough_sat::Solver as Sat;
use bough_term::{SortId, TermId, Terms, TheoryId};
use bough_theory::{Atom, Context, Entry, Hub, Node, Plugin, Reason, Settings, Theory};

use crate::definitions::Definitions;
use crate::exchange::Exchange;
use crate::inner::Services;
use crate::invariants::Sweeps;
use crate::relevancy::{Roots, Walk};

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
    pub(crate) races: u64,
    pub(crate) imported_clauses: u64,
}

struct Scope {
    registered: usize,
    nodes: usize,
    roots: usize,
    tag_sort: Option<SortId>,
    origins: usize,
}

pub(crate) struct Engine {
    pub(crate) hub: Hub,
    pub(crate) theories: Vec<Box<dyn Theory>>,
    /// The signature of the theory in each slot.
    owners: Vec<TheoryId>,
    /// A bit for each theory that has claimed a term.
    pub(crate) active: u32,
    pub(crate) services: Services,
    /// The keys of the hub's entries, in order.
    pub(crate) registered: Vec<TermId>,
    /// Registered `ite` and `distinct` terms whose defining clauses are still to be made.
    pub(crate) undefined: Vec<TermId>,
    pub(crate) recognised: Definitions,
    pub(crate) roots: Roots,
    pub(crate) walk: Walk,
    /// The sort whose elements number the arguments of a large `distinct`.
    pub(crate) tag_sort: Option<SortId>,
    /// Where among the registered terms a lemma first named a second element of a user's sort. No theory
    /// should: a refutation would then rest on the sort's size.
    pub(crate) first_element: Option<usize>,
    /// The literals on the trail before this position have been passed on.
    pub(crate) delivered: usize,
    pub(crate) events: Vec<Event>,
    /// The formulas that a model must satisfy, as the user gave them.
    pub(crate) goals: Vec<TermId>,
    /// The literals assumed for the user in this query.
    pub(crate) assumed: Vec<bough_sat::Lit>,
    pub(crate) model: Option<Model>,
    /// The latest model of this query that failed its check.
    pub(crate) candidate: Option<Model>,
    /// Why the last final check ended the search.
    pub(crate) stop_reason: Option<Reason>,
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
        let owners = plugins.iter().map(|plugin| terms.register(plugin.signature)).collect();
        let mut hub = Hub::new(terms, settings.log_proof);
        let truth = sat.new_var().positive();
        sat.add_clause(&[truth], hub.lemma_tag("core.true"));
        hub.atoms.push(Atom { term: TermId::TRUE, node: None, watchers: 0 });
        hub.entries.insert(TermId::TRUE, Entry { literal: Some(truth), node: Some(Node::TRUE) });
        hub.entries.insert(TermId::FALSE, Entry { literal: Some(!truth), node: Some(Node::FALSE) });
        Self {
            hub,
            theories: plugins.iter().map(|plugin| (plugin.theory)(settings)).collect(),
            owners,
            active: 0,
            services: Services {
                simplifier: Simplifier::new(terms),
                plugins,
                settings: settings.clone(),
            },
            registered: Vec::new(),
            undefined: Vec::new(),
            recognised: Definitions::default(),
            roots: Roots::default(),
            walk: Walk::default(),
            tag_sort: None,
            first_element: None,
            delivered: 0,
            events: Vec::new(),
            goals: Vec::new(),
            assumed: Vec::new(),
            model: None,
            candidate: None,
            stop_reason: None,
            exchange: None,
            scopes: Vec::new(),
            counters: Counters::default(),
            sweeps: Sweeps::default(),
        }
    }

    /// The slot of the theory that owns a sort.
    pub(crate) fn sort_owner(&self, terms: &Terms, sort: SortId) -> Option<usize> {
        let theory = terms.sort_theory(sort)?;
        self.owners.iter().position(|&owner| owner == theory)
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
            registered: engine.registered.len(),
            nodes: engine.hub.egraph.node_count(),
            roots: engine.roots.len(),
            tag_sort: engine.tag_sort,
            origins: engine.hub.origins.as_ref().map_or(0, Vec::len),
        });
        engine.hub.scope_depth += 1;
        engine.hub.egraph.enter_level(engine.hub.scope_depth);
        engine.services.simplifier.push(self.terms);
        engine.recognised.push();
        engine.theories.iter_mut().for_each(|theory| theory.push());
        engine.sweeps.note_push(self.terms);
    }

    pub(crate) fn pop(&mut self, sat: &mut Sat) {
        let Some(scope) = self.engine.scopes.pop() else { return };
        sat.pop(self);
        let engine = &mut *self.engine;
        engine.hub.scope_depth -= 1;
        engine.backtrack_to(engine.hub.scope_depth, sat.trail().len());
        engine.theories.iter_mut().for_each(|theory| theory.pop(self.terms));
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
        engine.registered.drain(scope.registered..).for_each(|term| _ = hub.entries.remove(term));
        // A query that was stopped may have left work queued for terms that are gone.
        hub.requests.clear();
        engine.undefined.clear();
        engine.roots.truncate(scope.roots);
        engine.walk = Walk::default();
        engine.tag_sort = scope.tag_sort;
        engine.first_element.take_if(|at| *at >= scope.registered);
        engine.services.simplifier.pop();
        engine.recognised.pop();
        engine.sweep_after_pop(sat);
    }
}
