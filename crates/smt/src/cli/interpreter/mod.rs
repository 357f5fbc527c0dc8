//! The command interpreter.
//!
//! A [`Interpreter`] lasts for the run; its [`Problem`] lasts until `reset`. Every command has at most
//! one reply, and one that fails changes nothing.

mod check;
mod drawing;
mod elements;
mod info;
mod interpolants;
mod layout;
mod memory;
mod problem;
mod proofs;
mod reasons;
mod results;
mod settings;

use std::time::Instant;

use bough_syntax::{Command, Diagnostic, Form};
use bough_term::{FunctionId, Mark};

use self::problem::Problem;
use crate::Theories;
use crate::cli::dialect::{Dialect, Persona};
use crate::cli::options::{Key, Options};
use crate::cli::output::{Channel, Output};
use crate::watchdog::Watchdog;

/// Whether to read on after a command.
pub enum Flow {
    Continue,
    Exit,
}

/// The state of a run.
pub struct Interpreter {
    pub output: Output,
    options: Options,
    /// The options as the command line set them.
    starting_options: Options,
    problem: Problem,
    persona: Persona,
    watchdog: Watchdog,
    started: Instant,
    /// Whether a failed declaration or assertion ends the run.
    stops_at_errors: bool,
    /// Set by a panic, after which only `reset` gives a problem that can be trusted.
    is_abandoned: bool,
    /// What the script says that the next check should answer.
    stated_status: Option<&'static str>,
    /// How many checks the script has had. A proof names its check by this count.
    checks: u64,
    pub extras: Extras,
}

/// What the command line wants of each check, besides its reply.
#[derive(Default)]
pub struct Extras {
    pub status_line: bool,
    /// Where each model is drawn.
    pub drawings: Option<Channel>,
    /// Where the proof of each `unsat` goes.
    proofs: Option<std::fs::File>,
    pub verdicts: Option<Vec<Verdict>>,
}

/// How one check came out.
pub struct Verdict {
    pub answer: &'static str,
    pub stated: Option<&'static str>,
    pub reason: Option<String>,
}

/// Why a command failed.
enum Failure {
    /// The cause, which is reported at the command.
    Cause(String),
    Located(Diagnostic),
}

/// A command's reply, if it has another than `success`.
type Reply = Result<Option<String>, Failure>;

impl<T: Into<String>> From<T> for Failure {
    fn from(cause: T) -> Failure {
        Failure::Cause(cause.into())
    }
}

impl Interpreter {
    pub fn new(
        theories: &Theories,
        options: Options,
        persona: Persona,
        output: Output,
        stops_at_errors: bool,
    ) -> Interpreter {
        let watchdog = Watchdog::default();
        let mut interpreter = Interpreter {
            output,
            starting_options: options.clone(),
            problem: Problem::new(&theories.setup, watchdog.meter(), persona.dialect, &options),
            options,
            persona,
            watchdog,
            started: Instant::now(),
            stops_at_errors,
            is_abandoned: false,
            stated_status: None,
            checks: 0,
            extras: Extras::default(),
        };
        interpreter.open_channels();
        interpreter
    }

    /// Has Ctrl-C end the current check. Where that cannot be arranged, it ends the process as usual.
    pub fn catch_interrupts(&mut self) {
        let _ = self.watchdog.catch_interrupts();
    }

    fn new_problem(&self) -> Problem {
        let meter = self.watchdog.meter();
        Problem::new(&self.problem.setup, meter, self.persona.dialect, &self.options)
    }

    /// Runs one command and writes its reply. The caller reports an error.
    pub fn execute(&mut self, form: &Form<'_>) -> Result<Flow, Diagnostic> {
        let acknowledged = self.options.is_on(Key::PrintSuccess);
        let (scope, mark) = (self.problem.checker.scope(), self.problem.terms.mark());
        let definitions = self.problem.terms.defined_functions().len();
        let session = &mut self.problem.session;
        let command = match session.checker.check(&mut session.terms, form) {
            Err(_) if self.is_abandoned => return Err(form.error(&form.expr, ABANDONED)),
            command => command?,
        };
        self.checks += u64::from(matches!(command, Command::Check(_) | Command::CheckUsing { .. }));
        if matches!(command, Command::Assert(..)) {
            self.limit_assertions(scope, mark);
        }
        let accepted = match command {
            Command::Bridge(bridge) => {
                let verdict = self.limited(|problem| problem.accept_bridge(bridge));
                verdict
                    .and_then(|laws| laws.map_err(Failure::Cause))
                    .inspect_err(|_| self.problem.terms.truncate(mark))
            }
            _ => self.accept_definitions(definitions, mark),
        };
        let reply = accepted.and_then(|()| self.dispatch(&command));
        let reply = reply.map_err(|failure| {
            self.problem.checker.truncate(scope);
            match failure {
                Failure::Cause(cause) => form.error(&form.expr, cause),
                Failure::Located(diagnostic) => diagnostic,
            }
        })?;
        // A client that sends `reset` with acknowledgements on is waiting for one more.
        let acknowledged = self.options.is_on(Key::PrintSuccess)
            || acknowledged && matches!(command, Command::Reset);
        if let Some(text) = reply.as_deref().or(acknowledged.then_some("success")) {
            self.output.reply(text);
        }
        Ok(if matches!(command, Command::Exit) { Flow::Exit } else { Flow::Continue })
    }

    /// Shows the solver the recursive definitions from position `first` on. If it refuses them, the
    /// terms go back to `mark`.
    fn accept_definitions(&mut self, first: usize, mark: Mark) -> Result<(), Failure> {
        let defined = self.problem.terms.defined_functions()[first..].to_vec();
        if defined.is_empty() {
            return Ok(());
        }
        let Err(cause) = self.limited(|problem| problem.accept_definitions())? else {
            return Ok(());
        };
        let bough_session::Session { terms, checker, .. } = &mut self.problem.session;
        let has_claim = |&function: &FunctionId| {
            terms.definition(function).is_some_and(|found| found.post_condition.is_some())
        };
        let located = match defined.into_iter().filter(has_claim).collect::<Vec<_>>()[..] {
            [function] => checker.post_condition_error(function, &cause),
            _ => None,
        };
        terms.truncate(mark);
        Err(located.map_or(Failure::Cause(cause), Failure::Located))
    }

    fn dispatch(&mut self, command: &Command<'_>) -> Reply {
        match *command {
            Command::Noted | Command::Exit => Ok(None),
            Command::Status(status) => {
                self.stated_status = ["sat", "unsat"].into_iter().find(|&known| known == status);
                Ok(None)
            }
            Command::Echo(text)
                if self.persona.dialect == Dialect::Z3 && !self.options.is_on(Key::Compliant) =>
            {
                Ok(text.string())
            }
            Command::Echo(text) => Ok(Some(text.to_string())),
            Command::Reset => {
                self.options = self.starting_options.clone();
                self.output.reset();
                (self.problem, self.is_abandoned) = (self.new_problem(), false);
                self.open_channels();
                Ok(None)
            }
            Command::SetOption(name, value) => self.set_option(name, value.as_ref()),
            Command::GetOption(name) => Ok(Some(self.get_option(name))),
            _ if self.is_abandoned => Err(ABANDONED.into()),
            Command::Check(_) | Command::CheckUsing { .. } if self.output.is_muted() => {
                self.problem.edit();
                Ok(None)
            }
            Command::GetInfo(_)
            | Command::GetProof
            | Command::GetInterpolant(_)
            | Command::GetInterpolantFor(..)
                if self.output.is_muted() =>
            {
                Ok(None)
            }
            Command::Declared | Command::Bridge(_) => Ok(None),
            Command::Assert(..) if self.problem.overflowing_depth.is_some() => Ok(None),
            Command::Assert(formula, name) => {
                self.problem.assert(formula, name, &self.options);
                Ok(None)
            }
            Command::Push(levels) => self.metered(|problem| problem.push(levels)).map(|()| None),
            Command::Pop(levels) => self.problem.pop(levels).map(|()| None),
            Command::ResetAssertions => {
                self.problem.reset_assertions();
                Ok(None)
            }
            Command::Check(ref assumptions) => self.check(assumptions, None),
            Command::CheckUsing { ref parameters, .. }
                if parameters
                    .iter()
                    .any(|&(name, value)| super::foreign_options::changes_meaning(name, value)) =>
            {
                Ok(Some(UNSUPPORTED.into()))
            }
            Command::CheckUsing { milliseconds, .. } => self.check(&[], milliseconds),
            Command::Eval(term) => self.limited(|problem| problem.value_text(term))?.map(Some),
            Command::GetInfo(name) => self.get_info(name).map(Some),
            Command::GetModel => self.limited(Problem::model_text)?.map(Some),
            Command::GetValue(ref terms) => {
                let values = self.limited(|problem| problem.values_text(terms))??;
                // Many clients read this reply as one line.
                Ok(Some(if self.output.regular.is_terminal() {
                    layout::lay_out(&values, 0)
                } else {
                    values
                }))
            }
            Command::GetAssignment => self.limited(Problem::assignment_text)?.map(Some),
            Command::GetInterpolants(ref parts) => self.get_interpolants(parts),
            Command::GetInterpolant(ref formulas) => self.get_interpolant(formulas),
            Command::GetInterpolantFor(name, goal) => self.get_interpolant_for(name, goal),
            Command::GetProof => self.get_proof(),
            Command::GetAssertions => Ok(Some(self.problem.assertions_text())),
            Command::GetUnsatCore => self.problem.core_text(&self.options).map(Some),
            Command::GetUnsatAssumptions => self.problem.failed_assumptions_text().map(Some),
        }
    }

    /// Reports a panic and gives up the problem, so that no verdict comes from a broken state.
    pub fn abandon_after_panic(&mut self, message: &str) {
        self.watchdog.finish();
        self.output.error(&format!("internal error, please report it: {message}"));
        self.is_abandoned = true;
        // Its destructors might panic in turn.
        let fresh = self.new_problem();
        std::mem::forget(std::mem::replace(&mut self.problem, fresh));
    }
}

const UNSUPPORTED: &str = "unsupported";
const ABANDONED: &str = "the assertions were lost to an internal error; only (reset) can go on";

/// Items in parentheses, on one line.
fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("({})", items.into_iter().collect::<Vec<_>>().join(" "))
}

/// Items in parentheses, each on a line of its own.
fn column(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().fold(String::from("(\n"), |text, item| text + "  " + &item + "\n") + ")"
}
