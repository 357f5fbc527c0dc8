//! The assertion stack: names, terms, assertions and the solver, kept in step.
//!
//! `(push n)` is one frame and one scope of the solver, whatever `n` is, since all but the innermost
//! of its levels stay empty. A pop first lets the solver drop its handles, then frees the terms.

use bough_combine::{Answer, AssertionId};
use bough_driver::Solver;
use bough_syntax::{Checker, Scope, Written};
use bough_term::{Mark, Meter, TermId, Terms};

use super::Failure;
use crate::Theories;
use crate::cli::dialect::Dialect;
use crate::cli::options::{Key, Options};
use crate::watchdog::Cause;

/// Everything that `reset` discards.
pub(super) struct Problem {
    pub theories: Theories,
    pub terms: Terms,
    pub checker: Checker,
    pub dialect: Dialect,
    /// Made at its first use, when the options that it depends on have been set.
    pub solver: Option<Solver>,
    /// The value of `:smt.mbqi` that the solver was made with.
    solver_has_mbqi: bool,
    pub assertions: Vec<Assertion>,
    /// The latest check, until the assertions change.
    pub last_check: Option<LastCheck>,
    pub interpolation: bough_interpolate::Counters,
    /// The sum of the frames' levels.
    pub depth: u64,
    frames: Vec<Frame>,
    /// How many frames are older than the solver, which has their assertions but not their scopes.
    flat_frames: usize,
    /// How many frames were open when the memory limit began to drop assertions.
    pub overflowing_frame: Option<usize>,
    /// The number of terms when the memory in use was last read.
    pub terms_at_reading: usize,
    /// The store before anything was declared.
    empty: Mark,
}

pub(super) struct Assertion {
    pub id: AssertionId,
    pub formula: TermId,
    pub name: Option<Box<str>>,
    /// Whether the solver can tell if a refutation uses it.
    pub is_tracked: bool,
    /// Kept under `:produce-assertions`.
    pub text: Option<Box<str>>,
}

pub(super) struct LastCheck {
    pub answer: Answer,
    pub cancelled_by: Option<Cause>,
    /// Each assumption and how it was written.
    pub assumptions: Vec<(TermId, String)>,
}

struct Frame {
    levels: u64,
    assertions: usize,
    names: Scope,
    terms: Mark,
}

impl Problem {
    pub fn new(theories: &Theories, meter: Meter, dialect: Dialect) -> Problem {
        let mut terms = Terms::with_meter(meter);
        for plugin in &theories.setup.plugins {
            if let Some(signature) = plugin.signature {
                terms.register(signature);
            }
        }
        Problem {
            theories: theories.clone(),
            empty: terms.mark(),
            terms,
            checker: if dialect == Dialect::Z3 {
                Checker::with_sets_as_arrays()
            } else {
                Checker::default()
            },
            dialect,
            solver: None,
            solver_has_mbqi: true,
            assertions: Vec::new(),
            last_check: None,
            interpolation: Default::default(),
            depth: 0,
            frames: Vec::new(),
            flat_frames: 0,
            overflowing_frame: None,
            terms_at_reading: 0,
        }
    }

    /// The solver, for a command that ends the validity of the latest check.
    pub fn edit(&mut self, options: &Options) -> (&mut Solver, &mut Terms) {
        self.last_check = None;
        // A solver's settings are fixed, and this one changes answers.
        if self.solver_has_mbqi != options.is_on(Key::Mbqi) {
            self.discard_solver();
        }
        self.solver(options)
    }

    pub fn solver(&mut self, options: &Options) -> (&mut Solver, &mut Terms) {
        let solver = self.solver.get_or_insert_with(|| {
            let mut solver =
                Solver::new(&mut self.terms, &self.theories.setup, &options.solver_settings());
            self.flat_frames = self.frames.len();
            self.solver_has_mbqi = options.is_on(Key::Mbqi);
            for assertion in &mut self.assertions {
                assertion.id =
                    solver.assert(&mut self.terms, assertion.formula, assertion.is_tracked);
            }
            solver
        });
        (solver, &mut self.terms)
    }

    /// Frees what the solver has built. The next one is given the assertions again.
    pub fn discard_solver(&mut self) {
        self.solver = None;
    }

    /// Has assertions dropped until the innermost frame is popped.
    pub fn overflow(&mut self) {
        (self.overflowing_frame, self.last_check) = (Some(self.frames.len()), None);
    }

    pub fn assert(&mut self, formula: Written<'_>, name: Option<&str>, options: &Options) {
        let is_tracked = name.is_some() && options.is_on(Key::ProduceUnsatCores);
        let (solver, terms) = self.edit(options);
        let id = solver.assert(terms, formula.term, is_tracked);
        let text = options.is_on(Key::ProduceAssertions).then(|| formula.expr.to_string().into());
        self.assertions.push(Assertion {
            id,
            formula: formula.term,
            name: name.map(Box::from),
            is_tracked,
            text,
        });
    }

    pub fn push(&mut self, levels: u64, options: &Options) {
        if levels > 0 {
            let (solver, terms) = self.edit(options);
            solver.push(terms);
            let (assertions, names, terms) =
                (self.assertions.len(), self.checker.scope(), self.terms.mark());
            self.frames.push(Frame { levels, assertions, names, terms });
            self.depth += levels;
        }
    }

    pub fn pop(&mut self, levels: u64, options: &Options) -> Result<(), Failure> {
        let Some(target) = self.depth.checked_sub(levels) else {
            return Err(
                format!("cannot pop {levels}: the stack is only {} deep", self.depth).into()
            );
        };
        while self.depth > target
            && let Some(frame) = self.frames.pop()
        {
            self.last_check = None;
            self.overflowing_frame.take_if(|&mut open| self.frames.len() < open);
            self.solver.take_if(|_| self.frames.len() < self.flat_frames);
            if let Some(solver) = &mut self.solver {
                solver.pop(&mut self.terms);
            }
            self.depth -= frame.levels;
            self.assertions.truncate(frame.assertions);
            self.forget_declarations(frame.names, frame.terms, options);
        }
        self.push(target - self.depth, options);
        Ok(())
    }

    pub fn reset_assertions(&mut self, options: &Options) {
        (self.solver, self.last_check, self.depth) = (None, None, 0);
        self.assertions.clear();
        self.frames.clear();
        self.overflowing_frame = None;
        self.forget_declarations(Scope::default(), self.empty, options);
    }

    fn forget_declarations(&mut self, names: Scope, terms: Mark, options: &Options) {
        if !options.is_on(Key::GlobalDeclarations) {
            self.checker.truncate(names);
            self.terms.truncate(terms);
        }
    }
}

impl Problem {
    /// What the solver, if there is one yet, has to say on a topic.
    pub fn report(&mut self, topic: bough_theory::Topic) -> Vec<String> {
        self.solver.as_mut().map(|solver| solver.report(&mut self.terms, topic)).unwrap_or_default()
    }
}
