//! The command line. A flag that has an option of the same meaning sets that option's starting value.

use std::path::PathBuf;

use clap::Parser;

use crate::options::{Key, Options, Value};

/// An SMT solver for data structures: datatypes, recursive functions, sets, multisets and sequences
#[derive(Parser)]
#[command(name = "bough", version)]
pub struct Flags {
    /// An SMT-LIB 2.6 or RADA script [default: standard input, also written -]
    pub file: Option<PathBuf>,

    /// Answer `unknown` when a check has taken this long: 10, 0.5, 10s or 500ms
    #[arg(long, value_name = "SECONDS", value_parser = milliseconds)]
    timeout: Option<u64>,

    #[arg(long, value_name = "N", help = Key::RandomSeed.help())]
    seed: Option<u64>,

    #[arg(long, help = Key::DumpModels.help())]
    model: bool,

    #[arg(long, help = Key::TrustPostconditions.help())]
    trust_postconditions: bool,

    /// After each check, write what was found out about the recursive functions to standard error
    #[arg(long)]
    explain: bool,

    /// Write statistics, and the reason for a last `unknown`, to standard error at the end
    #[arg(long)]
    pub stats: bool,

    /// Print the options that `set-option` takes
    #[arg(long)]
    pub help_options: bool,
}

impl Flags {
    /// The options at the start and after each `reset`.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.set(Key::Timeout, Value::Numeral(self.timeout.unwrap_or(0)));
        options.set(Key::RandomSeed, Value::Numeral(self.seed.unwrap_or(0)));
        options.set(Key::Explain, Value::Boolean(self.explain));
        options.set(Key::DumpModels, Value::Boolean(self.model));
        options.set(Key::TrustPostconditions, Value::Boolean(self.trust_postconditions));
        options
    }
}

fn milliseconds(text: &str) -> Result<u64, &'static str> {
    let (number, scale) = match text.strip_suffix("ms") {
        Some(number) => (number, 1.0),
        None => (text.strip_suffix('s').unwrap_or(text), 1000.0),
    };
    match number.parse::<f64>() {
        Ok(count) if count >= 0.0 => Ok((count * scale).ceil() as u64),
        _ => Err("expected a time such as 10, 0.5, 10s or 500ms"),
    }
}
