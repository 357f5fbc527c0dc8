//! The SAT core's hook: passes assignments to the e-graph and the theories, and their findings back.
//!
//! Cheap reasoning comes first. A theory's `propagate` runs only when neither the clauses nor the
//! e-graph have anything more to say.

use bough_euf::Event;
use bough_sat::{Hook, Lit, Solver as Sat, Tag, Var, Verdict};
use bough_theory::{Hub, Request, Rule, Theory};

use crate::engine::{EGRAPH_SLOT, Engine, Search, slots};

/// The value that a theory wants tried first for a variable that it watches.
#[inline]
pub(crate) fn wanted_phase(hub: &Hub, theories: &mut [Box<dyn Theory>], var: Var) -> Option<bool> {
    slots(hub.atoms[var.index()].watchers).find_map(|slot| theories[slot].phase(var))
}

impl Search<'_> {
    fn deliver_assignments(&mut self, sat: &mut Sat) {
        while let Some(&lit) = sat.trail().get(self.engine.delivered)
            && !sat.in_conflict()
        {
            self.engine.delivered += 1;
            let atom = self.engine.hub.atoms[lit.var().index()];
            if let Some(node) = atom.node {
                self.engine.hub.egraph.assign(node, lit);
            }
            for slot in slots(atom.watchers) {
                self.ask(sat, slot, |theory, cx| theory.assigned(cx, lit));
            }
        }
    }

    fn close_egraph(&mut self, sat: &mut Sat) {
        let mut events = std::mem::take(&mut self.engine.events);
        if !self.engine.hub.egraph.propagate(&mut events) {
            let mut premises = Vec::new();
            self.engine.hub.egraph.explain_conflict(&mut premises);
            sat.refute(&premises, self.congruence_tag());
            events.clear();
        }
        for event in events.drain(..) {
            match event {
                Event::Implied(lit, node) => {
                    sat.imply(lit, (node.index() as u32) << Hub::SLOT_BITS | EGRAPH_SLOT)
                }
                // The theories hear of a merge as an equality atom, which the e-graph makes true.
                Event::Merged(merge) if !merge.asserted => {
                    let hub = &mut self.engine.hub;
                    let (a, b) = (hub.egraph.term(merge.nodes.0), hub.egraph.term(merge.nodes.1));
                    hub.requests.push(Request::Introduce(self.terms.eq(a, b)));
                }
                Event::Merged(_) => {}
            }
        }
        self.engine.events = events;
    }

    fn congruence_tag(&mut self) -> Tag {
        let hub = &mut self.engine.hub;
        if hub.origins.is_none() {
            return Tag::default();
        }
        hub.lemma_tag(hub.by_congruence(Rule::EufCongruence))
    }
}

impl Hook for Search<'_> {
    fn propagate(&mut self, sat: &mut Sat) {
        self.engine.sweep_after_backtrack(sat, self.terms);
        let hub = &mut self.engine.hub;
        hub.egraph.enter_level(hub.scope_depth + sat.level());
        'cheapest: loop {
            self.deliver_assignments(sat);
            if self.engine.hub.egraph.has_pending() && !sat.in_conflict() {
                self.close_egraph(sat);
            }
            self.serve_requests(sat);
            if sat.in_conflict() || sat.has_pending() {
                return;
            }
            if self.engine.hub.egraph.has_pending() {
                continue;
            }
            for slot in slots(self.engine.active) {
                self.ask(sat, slot, |theory, cx| theory.propagate(cx));
                let has_requests = !self.engine.hub.requests.is_empty();
                self.serve_requests(sat);
                if sat.in_conflict() || sat.has_pending() {
                    return;
                }
                if has_requests {
                    continue 'cheapest;
                }
            }
            return;
        }
    }

    fn final_check(&mut self, sat: &mut Sat) -> Verdict {
        self.run_final_check(sat)
    }

    fn explain(&mut self, lit: Lit, token: u32, premises: &mut Vec<Lit>) -> Tag {
        let (slot, token) = (token & EGRAPH_SLOT, token >> Hub::SLOT_BITS);
        let hub = &mut self.engine.hub;
        if slot == EGRAPH_SLOT {
            hub.egraph.explain_truth(hub.egraph.node_at(token as usize), premises);
            return self.congruence_tag();
        }
        let theory = &mut self.engine.theories[slot as usize];
        let why = theory.explain(lit, token, premises, hub.origins.is_some());
        hub.lemma_tag(why)
    }

    fn backtrack(&mut self, level: u32, trail_len: usize) {
        self.engine.backtrack_to(self.engine.hub.scope_depth + level, trail_len);
        self.engine.relevancy.backtrack(&mut self.engine.hub, level);
    }

    #[inline]
    fn is_guiding(&self) -> bool {
        self.engine.hub.tracks_relevancy && !self.engine.relevancy.is_exhaustive()
    }

    fn guide(&mut self, sat: &Sat) -> Option<Lit> {
        let Engine { hub, relevancy, theories, .. } = &mut *self.engine;
        if !hub.tracks_relevancy {
            return None;
        }
        relevancy.walker(hub, self.terms, sat).next_decision(theories)
    }

    #[inline]
    fn phase(&mut self, var: Var) -> Option<bool> {
        wanted_phase(&self.engine.hub, &mut self.engine.theories, var)
    }

    #[inline]
    fn learned(&mut self, clause: &[Lit], glue: u32) {
        self.offer_clause(clause, glue);
    }

    fn restarted(&mut self, sat: &mut Sat) {
        self.trade_clauses(sat);
    }

    #[inline]
    fn keep_going(&mut self, ticks: u64) -> bool {
        self.terms.meter().spend(1 + ticks + self.engine.hub.egraph.take_ticks()).is_ok()
    }
}
