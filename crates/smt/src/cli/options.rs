//! The one table of options. `set-option`, `get-option`, the help, the manual and the fuzzer read it.
//!
//! An option's value always has the type of its default.

use std::borrow::Cow;
use std::fmt::{self, Write};

use bough_syntax::{AtomKind, SExpr};
use bough_theory::{Settings, Tuning, TuningRow};

use crate::cli::output::quote_string;

/// The value of an option.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value {
    Boolean(bool),
    Numeral(u64),
    String(Cow<'static, str>),
}

struct Row {
    key: Key,
    group: &'static str,
    /// Its name, then those that z3 and cvc5 have for it.
    names: &'static [&'static str],
    default: Value,
    help: &'static str,
}

/// Makes [`Key`] and `TABLE` from one list, so that a key is the position of its row.
macro_rules! options {
    ($($group:literal { $($key:ident $names:tt = $default:expr, $help:literal;)* })*) => {
        /// An option.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Key { $($($key,)*)* }

        static TABLE: &[Row] = &[$($(Row { key: Key::$key, group: $group, names: &$names, default: $default, help: $help },)*)*];
    };
}

const OFF: Value = Value::Boolean(false);
const ON: Value = Value::Boolean(true);
const ZERO: Value = Value::Numeral(0);

options! {
    "Replies" {
        PrintSuccess ["print-success"] = OFF, "Reply `success` to commands that have no other reply";
        Compliant ["smtlib2-compliant"] = OFF, "Turns `:print-success` on, and has `echo` keep its quotes in the z3 dialect";
        DumpModels ["dump-models"] = OFF, "Print the model after each `sat`";
        ProduceUnsatCores ["produce-unsat-cores", "unsat-core"] = OFF, "Track the named assertions that follow, for `get-unsat-core`";
        ProduceInterpolants ["produce-interpolants", "produce-interpolant"] = OFF, "Log the search, so that `get-interpolants` need not solve again; set it before any assertion";
        CheckInterpolants ["check-interpolants"] = OFF, "Prove each interpolant before printing it";
        ProduceAssertions ["produce-assertions", "interactive-mode"] = OFF, "Keep the text of assertions; without it `get-assertions` prints equivalent terms";
        ProduceModels ["produce-models"] = ON, "No effect: models are always available";
        ProduceAssignments ["produce-assignments"] = ON, "No effect: `get-assignment` is always available";
        ProduceUnsatAssumptions ["produce-unsat-assumptions"] = ON, "No effect: `get-unsat-assumptions` is always available";
        ProduceProofs ["produce-proofs", "proof"] = OFF, "Log the search, so that `get-proof` can give the proof of an `unsat`";
        CheckProofs ["check-proofs"] = OFF, "Check the proof of each `unsat`, and answer `unknown` if it is rejected or has a gap";
        RegularChannel ["regular-output-channel"] = Value::String(Cow::Borrowed("stdout")), "Where replies go: \"stdout\", \"stderr\" or a file to append to";
        DiagnosticChannel ["diagnostic-output-channel"] = Value::String(Cow::Borrowed("stderr")), "Where statistics and notes go";
        Explain ["explain"] = OFF, "After each check, note what `(get-info :folds)` gives, any proof by induction, and why an answer is `unknown`";
        Verbosity ["verbosity"] = ZERO, "Above 0, note the reason for each `unknown`, as on a terminal";
    }
    "Meaning" {
        GlobalDeclarations ["global-declarations", "global-decls"] = OFF, "Declarations outlive `pop` and `reset-assertions`; set it outside any `push`";
        TrustPostconditions ["trust-postconditions"] = OFF, "Assume each :post-cond that is neither proved nor refuted, as RADA does";
        StrictDefinitions ["strict-definitions"] = OFF, "Answer `unknown` where `sat` would assume that a recursive definition has a solution";
    }
    "Limits" {
        Timeout ["timeout", "tlimit-per", "solver.timeout"] = ZERO, "Milliseconds for each check; 0 is no limit";
        ResourceLimit ["reproducible-resource-limit", "rlimit", "rlimit-per"] = ZERO, "Units of work for each check, the same on every machine; 0 is no limit";
        MemoryLimit ["memory-limit", "memory-max-size"] = ZERO, "Megabytes of physical memory for the process; 0 is no limit";
        Threads ["threads", "smt.threads"] = Value::Numeral(1), "Race this many searches on a hard check, after which models and cores vary from run to run";
    }
    "Search" {
        RandomSeed ["random-seed", "seed", "smt.random-seed", "sat.random-seed"] = ZERO, "Vary the search; the same seed gives the same output";
        Mbqi ["smt.mbqi"] = ON, "Off, quantifiers are instantiated by their patterns alone, and the answer is `unknown` once those are used up";
    }
}

/// A name as the tables have it. z3 reads any letter case, and `_` and `-` alike.
pub fn canonical_name(name: &str) -> String {
    name.to_ascii_lowercase().replace('_', "-")
}

impl Key {
    /// The option of this name, in any spelling.
    pub fn named(name: &str) -> Option<Key> {
        let name = canonical_name(name);
        TABLE.iter().find(|row| row.names.contains(&name.as_str())).map(|row| row.key)
    }

    pub fn all_names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().flat_map(|row| row.names).copied()
    }

    pub fn help(self) -> &'static str {
        TABLE[self as usize].help
    }

    /// Reads a value for this option from a script.
    pub fn read(self, expr: Option<&SExpr<'_>>) -> Result<Value, String> {
        let row = &TABLE[self as usize];
        let text = expr.and_then(|expr| match row.default {
            Value::Boolean(_) => expr.word().map(str::to_owned),
            Value::Numeral(_) => expr.atom(AtomKind::Numeral).map(str::to_owned),
            Value::String(_) => expr.string(),
        });
        let value = text.and_then(|text| self.read_text(&text).ok());
        value.ok_or_else(|| format!("the option :{} takes {}", row.names[0], self.wanted()))
    }

    /// Reads a value for this option from the command line. The error says what it takes.
    pub fn read_text(self, text: &str) -> Result<Value, &'static str> {
        let value = match TABLE[self as usize].default {
            Value::Boolean(_) => text.parse().ok().map(Value::Boolean),
            Value::Numeral(_) => text.parse().ok().map(Value::Numeral),
            Value::String(_) => Some(Value::String(text.to_owned().into())),
        };
        value.ok_or(self.wanted())
    }

    fn wanted(self) -> &'static str {
        match TABLE[self as usize].default {
            Value::Boolean(_) => "true or false",
            Value::Numeral(_) => "a numeral below 2^64",
            Value::String(_) => "a string",
        }
    }
}

/// A value for every option.
#[derive(Clone)]
pub struct Options {
    values: Vec<Value>,
    tuning: Tuning,
    /// Whether the command line asks for proofs, which no `set-option` can then turn off.
    pub writes_proofs: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            values: TABLE.iter().map(|row| row.default.clone()).collect(),
            tuning: Tuning::default(),
            writes_proofs: false,
        }
    }
}

impl Options {
    pub fn get(&self, key: Key) -> &Value {
        &self.values[key as usize]
    }

    pub fn set(&mut self, key: Key, value: Value) {
        if (key, &value) == (Key::Compliant, &ON) {
            self.values[Key::PrintSuccess as usize] = ON;
        }
        self.values[key as usize] = value;
    }

    /// Sets a row of the tuning table to a numeral, or a switch to `true` or `false`.
    pub fn tune(&mut self, name: &str, value: &str) -> Result<(), String> {
        let number = value.parse().or_else(|_| value.parse::<bool>().map(u64::from));
        self.tuning
            .set(name, number.map_err(|_| format!("`{name}` takes a numeral, true or false"))?)
    }

    pub fn is_on(&self, key: Key) -> bool {
        matches!(self.get(key), Value::Boolean(true))
    }

    /// What the options mean to a solver.
    pub fn solver_settings(&self) -> Settings {
        Settings {
            seed: self.numeral(Key::RandomSeed),
            trust_postconditions: self.is_on(Key::TrustPostconditions),
            patterns_only: !self.is_on(Key::Mbqi),
            for_interpolants: self.is_on(Key::ProduceInterpolants),
            for_proofs: self.is_on(Key::ProduceProofs)
                || self.is_on(Key::CheckProofs)
                || self.writes_proofs,
            checks_proofs: self.is_on(Key::CheckProofs),
            threads: self.numeral(Key::Threads).try_into().unwrap_or(u32::MAX),
            strict_definitions: self.is_on(Key::StrictDefinitions),
            tuning: self.tuning.clone(),
            ..Settings::default()
        }
    }

    pub fn numeral(&self, key: Key) -> u64 {
        if let Value::Numeral(numeral) = *self.get(key) { numeral } else { 0 }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Boolean(value) => value.fmt(f),
            Value::Numeral(value) => value.fmt(f),
            Value::String(text) => quote_string(text).fmt(f),
        }
    }
}

/// The table in Markdown, one section a group.
pub fn reference() -> String {
    let mut text = String::new();
    for group in TABLE.chunk_by(|a, b| a.group == b.group) {
        let _ = writeln!(
            text,
            "## {}\n\n| Option | Type | Default | Meaning |\n|---|---|---|---|",
            group[0].group
        );
        for Row { names, default, help, .. } in group {
            let kind = match default {
                Value::Boolean(_) => "Boolean",
                Value::Numeral(_) => "numeral",
                Value::String(_) => "string",
            };
            let aliases: String =
                names[1..].iter().map(|name| format!(". Also `:{name}`")).collect();
            let _ = writeln!(text, "| `:{}` | {kind} | `{default}` | {help}{aliases} |", names[0]);
        }
        text.push('\n');
    }
    text
}

/// The tuning table in Markdown.
pub fn tuning_reference() -> String {
    let mut text = String::from("| Name | Default | Range | Meaning |\n|---|---|---|---|\n");
    for TuningRow { name, default, range, reason } in Tuning::rows() {
        let (least, most) = (range.start(), range.end());
        let _ = writeln!(text, "| `{name}` | {default} | {least} to {most} | {reason} |");
    }
    text
}
