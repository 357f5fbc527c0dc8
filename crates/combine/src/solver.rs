//! The solver as its users see it: assertions, scopes and the results of a query.

use std::sync::Arc;

use bough_eval::Model;
use bough_rewrite::{Fact, Needs, preprocess};
use bough_sat::{Lit, Proof, Solver as Sat};
use bough_term::{SortId, Statistics, Stop, TermId, Terms};
use bough_theory::{DefinitionTest, Origin, Plugin, Settings};

use crate::clausify::{Role, Source};
use crate::engine::{Engine, Search};

/// The position of an assertion among those of the open scopes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AssertionId(pub u32);

struct Scope {
    assertions: usize,
    tracked: usize,
    definitions: usize,
    /// Outer facts that a stop kept from the search before the push.
    pending: Vec<Fact>,
}

/// An incremental SMT solver. Every call must be given the same [`Terms`].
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
    pub(crate) core: Vec<AssertionId>,
    pub(crate) failed: Vec<TermId>,
    /// The ticks that the last query took.
    pub(crate) last_effort: Option<u64>,
    pub(crate) breaks_symmetry: bool,
    /// What the tests of the definitions found in the last query.
    pub(crate) definition_test: DefinitionTest,
    /// Whether a model counts only if every definition is shown to have a solution.
    pub(crate) is_strict: bool,
    /// What the winner had to say, if the last query was raced.
    pub(crate) raced_explanation: Option<Vec<String>>,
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
        if settings.log_proof {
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
            core: Vec::new(),
            failed: Vec::new(),
            last_effort: None,
            breaks_symmetry: settings.nesting == 0,
            definition_test: DefinitionTest::default(),
            is_strict: false,
            raced_explanation: None,
        }
    }

    /// Adds a closed formula to the current scope. Only a tracked one can be in an unsat core.
    pub fn assert(&mut self, terms: &mut Terms, formula: TermId, tracked: bool) -> AssertionId {
        let id = AssertionId(self.engine.goals.len() as u32);
        self.engine.goals.push(formula);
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
        let _ = self.flush(terms);
        self.scopes.push(Scope {
            assertions: self.engine.goals.len(),
            tracked: self.tracked.len(),
            definitions: self.definitions,
            pending: self.pending.clone(),
        });
        Search { engine: &mut self.engine, terms }.push(&mut self.sat);
    }

    /// Closes the innermost scope, if one is open. The solver then holds no term made since the push.
    pub fn pop(&mut self, terms: &mut Terms) {
        let Some(scope) = self.scopes.pop() else { return };
        Search { engine: &mut self.engine, terms }.pop(&mut self.sat);
        self.engine.goals.truncate(scope.assertions);
        self.tracked.truncate(scope.tracked);
        self.definitions = scope.definitions;
        self.pending = scope.pending;
        self.definition_test = DefinitionTest::default();
        self.forget_results();
    }

    pub(crate) fn forget_results(&mut self) {
        (self.engine.model, self.engine.candidate) = (None, None);
        self.raced_explanation = None;
        self.core.clear();
        self.failed.clear();
    }

    /// Preprocesses the pending assertions and hands them to the search.
    pub(crate) fn flush(&mut self, terms: &mut Terms) -> Result<(), Stop> {
        self.sat.return_to_base(&mut Search { engine: &mut self.engine, terms });
        self.recognise_definitions(terms);
        let (sat, mut search) = (&mut self.sat, Search { engine: &mut self.engine, terms });
        let Engine { hub, services, .. } = &mut *search.engine;
        let needs = Needs {
            cores: !self.tracked.is_empty(),
            interpolation: services.settings.log_proof,
            later_assertions: true,
        };
        preprocess(search.terms, &mut services.simplifier, &mut self.pending, needs, &|term| {
            hub.entries.contains(term)
        })?;
        let mut done = 0;
        let result = self.pending.iter().try_for_each(|fact| {
            search.terms.meter().poll()?;
            let switch = self
                .tracked
                .binary_search_by_key(&fact.origin, |(id, _)| id.0)
                .map(|at| self.tracked[at].1)
                .ok();
            let tag = search.engine.hub.tag(Origin::Assertion(fact.origin));
            search.assert_formula(
                sat,
                fact.formula,
                Source { tag, premises: switch.as_slice(), role: Role::Root(None) },
            );
            done += 1;
            Ok(())
        });
        self.pending.drain(..done);
        search.serve_requests(sat);
        result
    }

    /// The checked model of the last query, if it was satisfiable.
    pub fn model(&mut self) -> Option<&mut Model> {
        self.engine.model.as_mut()
    }

    /// The last model that the search tried, if the query ended in `unknown`. It need not satisfy anything.
    pub fn candidate_model(&mut self) -> Option<&mut Model> {
        self.engine.candidate.as_mut()
    }

    /// The tracked assertions that the last refutation used.
    pub fn unsat_core(&self) -> &[AssertionId] {
        &self.core
    }

    /// The assumptions that the last refutation used.
    pub fn failed_assumptions(&self) -> &[TermId] {
        &self.failed
    }

    /// The resolution log, and the origin that each of its tags stands for, if logging is on.
    pub fn proof(&self) -> Option<(&Proof, &[Origin])> {
        self.sat.proof().zip(self.engine.hub.origins.as_deref())
    }

    /// The formula that a variable of the resolution log stands for: `true` if it is a theory's own.
    pub fn atom(&self, var: bough_sat::Var) -> TermId {
        self.engine.hub.atoms[var.index()].term
    }

    /// What the theories take on trust, in words.
    pub fn trusted(&mut self, terms: &mut Terms) -> Vec<String> {
        let mut search = Search { engine: &mut self.engine, terms };
        (0..search.engine.theories.len())
            .flat_map(|slot| search.ask(&mut self.sat, slot, |theory, cx| theory.trusted(cx)))
            .collect()
    }

    /// What the theories have found out about the user's definitions, as S-expressions.
    pub fn describe(&mut self, terms: &mut Terms) -> Vec<String> {
        let mut search = Search { engine: &mut self.engine, terms };
        (0..search.engine.theories.len())
            .flat_map(|slot| search.ask(&mut self.sat, slot, |theory, cx| theory.describe(cx)))
            .collect()
    }

    /// How the theories proved the last query, where they can tell, as S-expressions.
    pub fn explanation(&self) -> Vec<String> {
        let own = || self.engine.theories.iter().flat_map(|theory| theory.explanation()).collect();
        self.raced_explanation.clone().unwrap_or_else(own)
    }

    /// What held up the last query, if it was stopped and a theory can tell.
    pub fn advice(&self, terms: &Terms) -> Option<String> {
        self.engine.theories.iter().find_map(|theory| theory.advice(terms))
    }

    /// The counters of every component.
    pub fn statistics(&self, terms: &Terms) -> Statistics {
        let (sat, engine) = (self.sat.counters(), self.engine.counters);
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
            ("combine.rounds", engine.rounds),
            ("combine.final-checks", engine.final_checks),
            ("combine.candidate-models", engine.candidate_models),
            ("combine.equality-splits", engine.equality_splits),
            ("combine.guesses", engine.guesses),
            ("combine.lemmas", engine.lemmas),
            ("portfolio.races", engine.races),
            ("portfolio.imported-clauses", engine.imported_clauses),
        ];
        counters.into_iter().for_each(|(name, count)| statistics.add(name, count));
        self.engine.theories.iter().for_each(|theory| theory.statistics(&mut statistics));
        statistics
    }
}
