//! The solver as its users see it: assertions, scopes and the results of a query.

use std::sync::Arc;

use bough_eval::Model;
use bough_rewrite::{Fact, Passes, preprocess};
use bough_sat::{Lit, Proof, RestartMode, Solver as Sat};
use bough_term::{SortId, Statistics, Stop, TermId, Terms};
use bough_theory::{Context, Origin, Plugin, Schedule, Settings, Technique, Topic};

use crate::clausify::{Role, Source};
use crate::engine::{EGRAPH_SLOT, Engine, Search};
use crate::exchange::{Exchange, Pool};
use crate::query::Results;

/// The position of an assertion among those of the open scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssertionId(pub u32);

struct Scope {
    tracked: usize,
    definitions: usize,
    /// Outer facts that a stop kept from the search before the push.
    pending: Vec<Fact>,
}

/// An incremental search, without strategies. Every call must be given the same [`Terms`].
pub struct Solver {
    pub(crate) sat: Sat,
    pub(crate) engine: Engine,
    /// Assertions that the search has not seen yet. They are preprocessed together.
    pub(crate) pending: Vec<Fact>,
    /// The assertions that can be in a core, each with the literal that switches it on.
    pub(crate) tracked: Vec<(AssertionId, Lit)>,
    /// How many recursive definitions the theories have been told of.
    definitions: usize,
    scopes: Vec<Scope>,
    /// Whether the last query has left a scope of its own open.
    pub(crate) has_query_scope: bool,
    /// The ticks that the last query took.
    pub(crate) last_effort: Option<u64>,
    /// The ticks that a query may take before the strategies review it unfinished.
    tick_limit: u64,
}

impl Solver {
    /// A solver with these theories, whose signatures it registers. Final checks run in this order.
    pub fn new(terms: &mut Terms, plugins: &[Plugin], settings: &Settings) -> Self {
        Self::with_plugins(terms, plugins.into(), settings)
    }

    pub(crate) fn with_plugins(
        terms: &mut Terms,
        plugins: Arc<[Plugin]>,
        settings: &Settings,
    ) -> Self {
        let mut sat = Sat::new(settings.seed);
        if settings.keeps_log() {
            sat.log_proof();
        }
        let engine = Engine::new(terms, &mut sat, plugins, settings);
        Self {
            sat,
            engine,
            pending: Vec::new(),
            tracked: Vec::new(),
            definitions: 0,
            scopes: Vec::new(),
            has_query_scope: false,
            last_effort: None,
            tick_limit: u64::MAX,
        }
    }

    /// Its settings.
    pub fn settings(&self) -> &Settings {
        &self.engine.services.settings
    }

    /// Sets [`Settings::strict_definitions`], which unlike the others may change between queries.
    pub fn set_strict_definitions(&mut self, is_strict: bool) {
        self.engine.services.settings.strict_definitions = is_strict;
    }

    /// Adds a closed formula to the current scope. Only a tracked one can be in an unsat core.
    pub fn assert(&mut self, terms: &mut Terms, formula: TermId, tracked: bool) -> AssertionId {
        self.close_query_scope(terms);
        let id = AssertionId(self.engine.assertions.len() as u32);
        self.engine.assertions.push(formula);
        self.pending.push(Fact { formula, origin: id.0, tracked });
        if tracked {
            let switch = terms.fresh_constant("assertion", SortId::BOOL);
            let mut search = Search { engine: &mut self.engine, terms };
            self.tracked.push((id, search.literal(&mut self.sat, switch)));
        }
        id
    }

    /// Whether [`Solver::accept_definitions`] has anything to look at.
    pub fn has_new_definitions(&self, terms: &Terms) -> bool {
        terms.defined_functions().len() > self.definitions
    }

    /// Has the theories look at the recursive definitions made since the last call, as a query would.
    ///
    /// The error refuses them, as when a postcondition is refuted. The solver is then as it was, and
    /// the caller must take the definitions back with [`Terms::truncate`].
    pub fn accept_definitions(&mut self, terms: &mut Terms) -> Result<(), String> {
        let count = terms.defined_functions().len().saturating_sub(self.definitions);
        if count > 0 {
            self.close_query_scope(terms);
            let mut search = Search { engine: &mut self.engine, terms };
            (0..search.engine.theories.len()).try_for_each(|slot| {
                search.ask(&mut self.sat, slot, |theory, cx| theory.define(cx, count))
            })?;
            self.definitions += count;
        }
        Ok(())
    }

    /// Opens a scope. This makes terms that belong to the outer scope, so take the [`Terms::mark`] for
    /// freeing the new one afterwards.
    pub fn push(&mut self, terms: &mut Terms) {
        self.close_query_scope(terms);
        let _ = self.flush(terms);
        self.scopes.push(Scope {
            tracked: self.tracked.len(),
            definitions: self.definitions,
            pending: self.pending.clone(),
        });
        Search { engine: &mut self.engine, terms }.push(&mut self.sat);
    }

    /// Closes the innermost scope, if one is open. The solver then holds no term made since the push.
    pub fn pop(&mut self, terms: &mut Terms) {
        self.close_query_scope(terms);
        let Some(scope) = self.scopes.pop() else { return };
        Search { engine: &mut self.engine, terms }.pop(&mut self.sat);
        self.tracked.truncate(scope.tracked);
        self.definitions = scope.definitions;
        self.pending = scope.pending;
        self.engine.results = Results::default();
    }

    /// Preprocesses the pending assertions and hands them to the search.
    pub(crate) fn flush(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        self.sat.return_to_base(&mut Search { engine: &mut self.engine, terms });
        let (sat, mut search) = (&mut self.sat, Search { engine: &mut self.engine, terms });
        let Engine { hub, services, .. } = &mut *search.engine;
        let passes = Passes {
            common_equalities: services.settings.allows(Technique::CommonEqualities),
            solve_equations: services.settings.allows(Technique::SolveEquations),
        };
        preprocess(search.terms, &mut services.simplifier, &mut self.pending, passes, &|term| {
            hub.entries.contains(term)
        })?;
        let mut done = 0;
        let result = self.pending.iter().try_for_each(|fact| {
            search.terms.meter().poll()?;
            let position = self.tracked.binary_search_by_key(&fact.origin, |(id, _)| id.0);
            let switch = position.map(|at| self.tracked[at].1).ok();
            let tag = search.engine.hub.tag(Origin::Assertion(fact.origin, fact.formula));
            let source = Source { tag, premises: switch.as_slice(), role: Role::Root(None) };
            search.assert_formula(sat, fact.formula, source);
            done += 1;
            Ok(())
        });
        self.pending.drain(..done);
        search.serve_requests(sat);
        result
    }

    /// The checked model of the last query, if it was satisfiable.
    pub fn model(&mut self) -> Option<&mut Model> {
        self.engine.results.model.as_mut()
    }

    /// The last model that the search tried, if the query ended in `unknown`. It need not satisfy anything.
    pub fn candidate_model(&mut self) -> Option<&mut Model> {
        self.engine.results.candidate.as_mut()
    }

    /// The tracked assertions that the last refutation used.
    pub fn unsat_core(&self) -> &[AssertionId] {
        &self.engine.results.core
    }

    /// The assumptions that the last refutation used.
    pub fn failed_assumptions(&self) -> &[TermId] {
        &self.engine.results.failed
    }

    /// The resolution log, and the origin that each of its tags stands for, if logging is on.
    pub fn proof(&self) -> Option<(&Proof, &[Origin])> {
        self.sat.proof().zip(self.engine.hub.origins.as_deref())
    }

    /// The formula that a variable of the resolution log stands for: `true` if it is a theory's own.
    pub fn atom(&self, var: bough_sat::Var) -> TermId {
        self.engine.hub.atoms[var.index()].term
    }

    /// Whether the log ends in a refutation of the last query. It does not if a strategy gave the answer.
    pub fn has_logged_refutation(&self) -> bool {
        self.engine.results.is_logged
    }

    /// The variables of the log that switch tracked assertions on.
    pub fn switches(&self) -> impl Iterator<Item = bough_sat::Var> {
        self.tracked.iter().map(|(_, switch)| switch.var())
    }

    /// The simplifier, which knows the solved constants and has the log of the rewrites.
    pub fn simplifier(&mut self) -> &mut bough_rewrite::Simplifier {
        &mut self.engine.services.simplifier
    }

    /// What the theories have to say on a topic.
    pub fn report(&mut self, terms: &mut Terms, topic: Topic) -> Vec<String> {
        let mut search = Search { engine: &mut self.engine, terms };
        (0..search.engine.theories.len())
            .flat_map(|slot| search.ask(&mut self.sat, slot, |theory, cx| theory.report(cx, topic)))
            .collect()
    }

    /// The counters of every component.
    pub fn statistics(&self, terms: &Terms) -> Statistics {
        let (sat, engine) = (self.sat.counters(), self.engine.counters);
        let certificates = self.engine.results.model.as_ref().map_or(0, Model::certificate_count);
        let mut statistics = Statistics::default();
        let counters = [
            ("ticks", terms.meter().ticks()),
            ("sat.variables", self.sat.var_count() as u64),
            ("sat.conflicts", sat.conflicts),
            ("sat.decisions", sat.decisions),
            ("sat.propagations", sat.propagations),
            ("sat.restarts", sat.restarts),
            ("sat.learned-literals", sat.learned_literals),
            ("sat.deleted-clauses", sat.deleted),
            ("euf.nodes", self.engine.hub.egraph.node_count() as u64),
            ("euf.merges", self.engine.hub.egraph.merge_count()),
            ("rewrite.solved-constants", self.engine.services.simplifier.solved().len() as u64),
            ("model.certificates", certificates as u64),
            ("combine.rounds", engine.rounds),
            ("combine.final-checks", engine.final_checks),
            ("combine.candidate-models", engine.candidate_models),
            ("combine.equality-splits", engine.equality_splits),
            ("combine.guesses", engine.guesses),
            ("combine.lemmas", engine.lemmas),
            ("portfolio.imported-clauses", engine.imported_clauses),
        ];
        counters.into_iter().for_each(|(name, count)| statistics.add(name, count));
        self.engine.hub.schedule.statistics(&mut statistics);
        self.engine.theories.iter().for_each(|theory| theory.statistics(&mut statistics));
        statistics
    }
}

/// What the driver and the strategies may see of the search, and do to it.
impl Solver {
    /// The assertions of the open scopes, in the order of their ids.
    pub fn assertions(&self) -> &[TermId] {
        &self.engine.assertions
    }

    /// Those that can be in a core.
    pub fn tracked_assertions(&self) -> Vec<AssertionId> {
        self.tracked.iter().map(|&(id, _)| id).collect()
    }

    /// The assertions that the search has not read yet, but for the tracked ones: nothing may come to rest on
    /// those, or a core could not name them.
    pub fn new_assertions(&self) -> impl Iterator<Item = TermId> {
        self.pending.iter().filter(|fact| !fact.tracked).map(|fact| fact.formula)
    }

    /// The atoms that matter under the assignment of a paused search, each with its value.
    pub fn relevant_literals(&self) -> impl Iterator<Item = (TermId, bool)> {
        let hub = &self.engine.hub;
        let trail = self.sat.trail().iter();
        let assigned = trail.map(|lit| (hub.atoms[lit.var().index()].term, lit.is_positive()));
        assigned.filter(|&(atom, _)| hub.is_relevant(atom))
    }

    /// Formulas that a model must satisfy besides the user's. Whoever adds one removes it when the query ends.
    pub fn extra_goals(&mut self) -> &mut Vec<TermId> {
        &mut self.engine.extra_goals
    }

    /// What the last query found.
    pub fn results(&mut self) -> &mut Results {
        &mut self.engine.results
    }

    /// How the effort of the query has been shared out.
    pub fn schedule(&mut self) -> &mut Schedule {
        &mut self.engine.hub.schedule
    }

    /// The view that a theory has, for a caller that is none and so implies no literal.
    pub fn context<'a>(&'a mut self, terms: &'a mut Terms) -> Context<'a> {
        let Engine { hub, services, .. } = &mut self.engine;
        Context::new(terms, hub, &mut self.sat, services, EGRAPH_SLOT as usize)
    }

    /// Whether lemmas wait for the search to go on.
    pub fn has_requests(&self) -> bool {
        !self.engine.hub.requests.is_empty()
    }

    /// The ticks that a query may take before the strategies review it unfinished.
    pub fn tick_limit(&self) -> u64 {
        self.tick_limit
    }

    /// Sets [`Solver::tick_limit`].
    pub fn set_tick_limit(&mut self, ticks: u64) {
        self.tick_limit = ticks;
    }

    /// The theories, from which [`Solver::new`] makes another like it.
    pub fn plugins(&self) -> &[Plugin] {
        &self.engine.services.plugins
    }

    /// Makes it a runner of a portfolio, which restarts in this way and shares clauses through this pool.
    pub fn join_race(&mut self, mode: RestartMode, pool: Option<Arc<Pool>>) {
        self.sat.set_restart_mode(mode);
        self.engine.exchange = pool.map(Exchange::new);
    }
}
