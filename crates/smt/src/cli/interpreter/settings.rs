//! `set-option` and `get-option`.

use bough_syntax::SExpr;
use bough_theory::Technique;

use super::{Interpreter, Reply, UNSUPPORTED};
use crate::cli::foreign_options::{Treatment, treatment};
use crate::cli::options::{Key, Value};
use crate::cli::output::Channel;
use crate::watchdog::resident_bytes;

impl Interpreter {
    pub(super) fn set_option(&mut self, name: &str, value: Option<&SExpr<'_>>) -> Reply {
        if let Some(row) = name.strip_prefix("tune.") {
            // A definition that was accepted unchecked could not be refused later.
            if row == Technique::Postconditions.name()
                && !self.problem.terms.defined_functions().is_empty()
            {
                return Err(format!(
                    "the option :{name} must be set before any recursive definition"
                )
                .into());
            }
            self.options.tune(row, &value.map(SExpr::to_string).unwrap_or_default())?;
            self.problem.follow(&self.options);
            return Ok(None);
        }
        let Some(key) = Key::named(name) else {
            let text = value.map_or("true".into(), |value| {
                let word = value.string().or(value.symbol().map(str::to_owned));
                word.unwrap_or_else(|| value.to_string())
            });
            return Ok(match treatment(name, &text) {
                Treatment::Ignored => None,
                Treatment::Refused | Treatment::Unknown => Some(UNSUPPORTED.into()),
            });
        };
        let value = key.read(value)?;
        let open = |path: &str| {
            Channel::open(path).map_err(|error| format!("{path} cannot be opened: {error}"))
        };
        match (key, &value) {
            _ if value == *self.options.get(key) => {}
            (Key::RegularChannel, Value::String(path)) => self.output.regular = open(path)?,
            (Key::DiagnosticChannel, Value::String(path)) => self.output.diagnostic = open(path)?,
            (Key::MemoryLimit, Value::Numeral(1..)) if resident_bytes().is_none() => {
                return Ok(Some(UNSUPPORTED.into()));
            }
            (Key::GlobalDeclarations, _) if self.problem.depth() > 0 => {
                return Err("the option :global-declarations cannot change inside a push".into());
            }
            (Key::TrustPostconditions, _) if self.problem.solver.is_some() => {
                return Err("the option :trust-postconditions must be set before any assertion or recursive definition".into());
            }
            _ => {}
        }
        self.options.set(key, value);
        self.problem.follow(&self.options);
        Ok(None)
    }

    /// Why the limits that the command line sets cannot be kept, if that is so.
    pub fn check_limits(&self) -> Result<(), &'static str> {
        if self.options.numeral(Key::MemoryLimit) > 0 && resident_bytes().is_none() {
            return Err("unsupported: a memory limit, since the memory in use cannot be read here");
        }
        Ok(())
    }

    /// Opens the channels that the command line names.
    pub(super) fn open_channels(&mut self) {
        for key in [Key::RegularChannel, Key::DiagnosticChannel] {
            let Value::String(path) = self.options.get(key) else { continue };
            match Channel::open(path) {
                Ok(channel) if key == Key::RegularChannel => self.output.regular = channel,
                Ok(channel) => self.output.diagnostic = channel,
                Err(error) => self.output.error(&format!("{path} cannot be opened: {error}")),
            }
        }
    }

    pub(super) fn get_option(&self, name: &str) -> String {
        Key::named(name).map_or(UNSUPPORTED.into(), |key| self.options.get(key).to_string())
    }
}
