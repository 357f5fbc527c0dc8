//! The assertion stack: names, terms, assertions and the solver, kept in step. It does no I/O.
//!
//! The command, the Rust library and the fuzzer are all thin layers over one [`Session`].
//!
//! `(push n)` is one frame and one scope of the solver, whatever `n` is, since all but the innermost of its
//! levels stay empty. A pop first lets the solver drop its handles, and then frees the terms.

mod proofs;

use crate::proofs::Proofs;
use bough_combine::AssertionId;
use bough_driver::{Setup, Solver};
use bough_syntax::{Checker, Scope};
use bough_term::{Bridge, Mark, Meter, TermId, Terms};
use bough_theory::{Answer, Settings, Topic};

/// Declarations, assertions and scopes, with the solver that decides them.
pub struct Session {
    /// The theories and the strategies.
    pub setup: Setup,
    /// The store of all terms. Its meter limits every call.
    pub terms: Terms,
    /// The declared names, and the sort checker that reads terms over them.
    pub checker: Checker,
    /// Made at its first use, when the settings that it depends on have been chosen.
    pub solver: Option<Solver>,
    /// The assertions of the open scopes, oldest first.
    pub assertions: Vec<Assertion>,
    /// The answer of the latest check, until the assertions change.
    pub last_answer: Option<Answer>,
    /// Whether declarations outlive `pop`.
    pub keeps_declarations: bool,
    settings: Settings,
    proofs: Proofs,
    frames: Vec<Frame>,
    /// The sum of the frames' levels.
    depth: u64,
    /// How many frames are older than the solver, which has their assertions but not their scopes.
    flat_frames: usize,
    /// The store before anything was declared.
    empty: Mark,
}

/// A formula that has been asserted.
pub struct Assertion {
    /// What the solver knows it by.
    pub id: AssertionId,
    /// The formula.
    pub formula: TermId,
    /// What the user has said about it.
    pub label: Label,
}

/// What a user has said about an assertion.
#[derive(Default)]
pub struct Label {
    /// Its name.
    pub name: Option<Box<str>>,
    /// Whether the solver must be able to tell if a refutation uses it.
    pub is_tracked: bool,
    /// How it was written, if that is to be kept.
    pub text: Option<Box<str>>,
}

/// What was there when a scope opened.
struct Frame {
    levels: u64,
    assertions: usize,
    names: Scope,
    terms: Mark,
}

impl Session {
    /// A session with no declaration and the default settings.
    pub fn new(setup: &Setup, meter: Meter, checker: Checker) -> Self {
        let mut terms = Terms::with_meter(meter);
        for signature in setup.plugins.iter().filter_map(|plugin| plugin.signature) {
            terms.register(signature);
        }
        Self {
            setup: setup.clone(),
            empty: terms.mark(),
            terms,
            checker,
            solver: None,
            assertions: Vec::new(),
            last_answer: None,
            keeps_declarations: false,
            settings: Settings::default(),
            proofs: Proofs::default(),
            frames: Vec::new(),
            depth: 0,
            flat_frames: 0,
        }
    }

    /// The settings.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Changes the settings. The seed, the threads and the log are read when the solver is made. A change
    /// that could alter an answer takes effect at the next assertion, `push` or check.
    pub fn configure(&mut self, settings: Settings) {
        self.settings = settings;
    }

    /// The number of levels that have been pushed.
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// The solver, which is made and given the assertions if there is none.
    pub fn solver(&mut self) -> (&mut Solver, &mut Terms) {
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver = Solver::new(&mut self.terms, &self.setup, &self.settings);
            self.flat_frames = self.frames.len();
            for Assertion { id, formula, label } in &mut self.assertions {
                *id = solver.assert(&mut self.terms, *formula, label.is_tracked);
            }
            solver
        });
        (solver, &mut self.terms)
    }

    /// The solver, for a step that ends the validity of the latest check.
    pub fn edit(&mut self) -> (&mut Solver, &mut Terms) {
        self.last_answer = None;
        self.solver.take_if(|solver| {
            let (old, new) = (solver.settings(), &self.settings);
            old.patterns_only != new.patterns_only
                || old.tuning != new.tuning
                || (old.for_proofs, old.checks_proofs) != (new.for_proofs, new.checks_proofs)
        });
        self.solver()
    }

    /// Adds a closed formula to the current scope.
    pub fn assert(&mut self, formula: TermId, label: Label) {
        let (solver, terms) = self.edit();
        let id = solver.assert(terms, formula, label.is_tracked);
        self.assertions.push(Assertion { id, formula, label });
    }

    /// Decides the assertions together with these closed formulas.
    pub fn check(&mut self, assumptions: &[TermId]) -> Answer {
        let is_strict = self.settings.strict_definitions;
        let (solver, terms) = self.edit();
        solver.set_strict_definitions(is_strict);
        let mut answer = solver.check(terms, assumptions);
        self.proofs = Proofs::of_query(assumptions);
        if self.settings.checks_proofs {
            answer = self.confirm(answer);
        }
        self.last_answer.insert(answer).clone()
    }

    /// Opens so many scopes.
    pub fn push(&mut self, levels: u64) {
        if levels > 0 {
            let (solver, terms) = self.edit();
            solver.push(terms);
            let (assertions, names) = (self.assertions.len(), self.checker.scope());
            self.frames.push(Frame { levels, assertions, names, terms: self.terms.mark() });
            self.depth += levels;
        }
    }

    /// Closes so many scopes, and frees their terms. Says whether that many were open, and else does nothing.
    #[must_use]
    pub fn pop(&mut self, levels: u64) -> bool {
        let Some(target) = self.depth.checked_sub(levels) else { return false };
        while self.depth > target
            && let Some(frame) = self.frames.pop()
        {
            self.last_answer = None;
            self.solver.take_if(|_| self.frames.len() < self.flat_frames);
            if let Some(solver) = &mut self.solver {
                solver.pop(&mut self.terms);
            }
            self.depth -= frame.levels;
            self.assertions.truncate(frame.assertions);
            self.forget_declarations(frame.names, frame.terms);
        }
        self.push(target - self.depth);
        true
    }

    /// Closes all scopes, and removes all assertions and declarations.
    pub fn reset_assertions(&mut self) {
        (self.solver, self.last_answer, self.depth) = (None, None, 0);
        self.assertions.clear();
        self.frames.clear();
        self.forget_declarations(Scope::default(), self.empty);
    }

    fn forget_declarations(&mut self, names: Scope, terms: Mark) {
        if !self.keeps_declarations {
            self.checker.truncate(names);
            self.terms.truncate(terms);
        }
    }

    /// Shows the solver the recursive definitions that it has not seen. If it refuses them, as when a
    /// postcondition is refuted, the caller must take them back with [`Terms::truncate`].
    pub fn accept_definitions(&mut self) -> Result<(), String> {
        let had_solver = self.solver.is_some();
        self.proofs.is_log_lost |=
            self.solver.as_ref().is_some_and(|solver| solver.has_new_definitions(&self.terms));
        let (solver, terms) = self.solver();
        // A solver made just now holds terms that are about to be freed.
        solver.accept_definitions(terms).inspect_err(|_| drop(self.solver.take_if(|_| !had_solver)))
    }

    /// Proves the laws of a new bridge. If that fails, the caller must take the bridge back.
    pub fn accept_bridge(&mut self, bridge: Bridge) -> Result<(), String> {
        // The laws must hold whatever is asserted, so they get a solver of their own.
        let (mark, settings) = (self.terms.mark(), Settings::default().for_side_question());
        let mut prover =
            bough_combine::Solver::new(&mut self.terms, &self.setup.plugins, &settings);
        let verdict = bough_bridges::check_laws(&mut self.terms, &mut prover, bridge);
        self.terms.truncate(mark);
        verdict
    }

    /// What the solver, if there is one yet, has to say on a topic.
    pub fn report(&mut self, topic: Topic) -> Vec<String> {
        self.solver.as_mut().map(|solver| solver.report(&mut self.terms, topic)).unwrap_or_default()
    }
}
