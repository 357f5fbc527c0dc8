//! Reads the flags of z3 and cvc5, which follow conventions of their own, and leaves the rest to clap.

use std::ffi::OsString;
use std::path::Path;
use std::time::Duration;

use bough_syntax::nearest;

use crate::cli::dialect::Dialect;
use crate::cli::foreign_options::{Treatment, treatment};
use crate::cli::options::{Key, Value, canonical_name};

/// What a flag does.
#[derive(Clone, Copy)]
enum Effect {
    /// It tunes the other solver, or asks for what is always so here.
    Nothing,
    /// Like `Nothing`, with a value.
    IgnoreValue,
    /// Its value must name SMT-LIB.
    Language,
    SwitchOn(Key),
    Set(Key),
    /// Limits the run, in units of this many milliseconds.
    LimitRun(u64),
    /// It is another name for one of our own flags.
    Alias(&'static str),
}

use Effect::*;

/// A value follows the name after `:`.
const Z3_FLAGS: &[(&str, Effect)] = &[
    ("-in -smt2 -nw", Nothing),
    ("-st", Alias("--stats")),
    ("-version", Alias("--version")),
    ("-?", Alias("--help")),
    ("-model", SwitchOn(Key::DumpModels)),
    ("-v", Set(Key::Verbosity)),
    ("-t", Set(Key::Timeout)),
    ("-T", LimitRun(1000)),
    ("-memory", Set(Key::MemoryLimit)),
];

/// A value follows the name after `=`, or is the next argument.
const CVC5_FLAGS: &[(&str, Effect)] = &[
    ("--lang --input-language --output-lang --output-language -L", Language),
    ("--stats-internal --stats-all", Alias("--stats")),
    ("--tlimit", LimitRun(1)),
    ("--tlimit-per", Set(Key::Timeout)),
    ("--rlimit-per", Set(Key::ResourceLimit)),
    ("--verbosity", Set(Key::Verbosity)),
    ("--print-success", SwitchOn(Key::PrintSuccess)),
    (
        "-q --quiet -i --incremental -m --produce-models --interactive --arrays-exp --strings-exp --sets-exp \
         --nl-cov --mbqi --cbqi --full-saturate-quant --enum-inst --finite-model-find --fmf-fun --fmf-bound \
         --quant-ind --e-matching --strict-parsing --condense-function-values --check-models",
        Nothing,
    ),
    (
        "--ext-rew-prep --bitblast --quant-dsplit --user-pat --model-cores --force-logic --decision \
         --simplification --inst-when --dag-thresh --nl-ext",
        IgnoreValue,
    ),
];

/// What the foreign flags on a command line ask for.
#[derive(Default)]
pub struct ForeignFlags {
    /// That of the program's name or of the first such flag.
    pub dialect: Option<Dialect>,
    pub options: Vec<(Key, Value)>,
    pub run_limit: Option<Duration>,
    /// The arguments that were read here, but for files.
    pub taken: Vec<OsString>,
    /// The arguments that are left.
    pub rest: Vec<OsString>,
}

impl ForeignFlags {
    /// Sorts out `arguments`. `own` lists our flags, and `with_value` those that the next argument may
    /// belong to. `dialect` is the one known beforehand.
    pub fn read(
        mut arguments: impl Iterator<Item = OsString>,
        own: &[String],
        with_value: &[String],
        dialect: Option<Dialect>,
    ) -> Result<ForeignFlags, String> {
        let mut flags = ForeignFlags { dialect, ..ForeignFlags::default() };
        let mut unlisted = Vec::new();
        while let Some(argument) = arguments.next() {
            let text = argument.to_str().unwrap_or_default();
            let (name, value) = split(text, '=');
            let (z3_name, z3_value) = split(text, ':');
            let mut separate_value = None;
            if text == "--" {
                flags.rest.extend([argument].into_iter().chain(arguments));
                break;
            } else if let Some(path) = text.strip_prefix("-file:") {
                flags.dialect.get_or_insert(Dialect::Z3);
                flags.rest.push(path.into());
                continue;
            } else if let Some(effect) = find(Z3_FLAGS, z3_name) {
                flags.dialect.get_or_insert(Dialect::Z3);
                flags.apply(z3_name, effect, z3_value, || None)?;
            } else if let Some(effect) = find(CVC5_FLAGS, name) {
                flags.dialect.get_or_insert(Dialect::Cvc5);
                flags.apply(name, effect, value, || {
                    separate_value = arguments.next();
                    separate_value.clone()?.into_string().ok()
                })?;
            } else if text.starts_with('-') && text != "-" && !is_own(own, name) {
                if !flags.read_cvc5_option(name, value)? {
                    unlisted.push(text.to_owned());
                }
            } else if let Some(value) = value
                && is_parameter(name, text)
                && !with_value.iter().any(|flag| flags.rest.last() == Some(&flag.into()))
            {
                flags.read_z3_parameter(name, value)?;
            } else {
                flags.rest.push(argument);
                continue;
            }
            flags.taken.extend([argument].into_iter().chain(separate_value));
        }
        unlisted.iter().try_for_each(|argument| flags.judge_unlisted(argument, own))?;
        Ok(flags)
    }

    fn apply(
        &mut self,
        name: &str,
        effect: Effect,
        attached: Option<&str>,
        next: impl FnOnce() -> Option<String>,
    ) -> Result<(), String> {
        let value = || {
            let value = attached.map(str::to_owned).or_else(next);
            value.ok_or_else(|| format!("the flag `{name}` needs a value"))
        };
        match effect {
            Nothing => {}
            IgnoreValue => drop(value()?),
            Language => match value()? {
                language if language.starts_with("smt") || language == "auto" => {}
                language => return Err(format!("unsupported: the language `{language}`")),
            },
            SwitchOn(key) => self.set(name, key, attached.unwrap_or("true"))?,
            Set(key) => self.set(name, key, &value()?)?,
            LimitRun(unit) => {
                let count: u64 =
                    value()?.parse().map_err(|_| format!("`{name}` takes a numeral"))?;
                self.run_limit = Some(Duration::from_millis(count.saturating_mul(unit)));
            }
            Alias(own) => self.rest.push(own.into()),
        }
        Ok(())
    }

    fn set(&mut self, name: &str, key: Key, text: &str) -> Result<(), String> {
        let value = key.read_text(text).map_err(|wanted| format!("`{name}` takes {wanted}"))?;
        self.options.push((key, value));
        Ok(())
    }

    /// cvc5 has a flag for each option, and `--no-` before a switch. Says whether this is one.
    fn read_cvc5_option(&mut self, flag: &str, value: Option<&str>) -> Result<bool, String> {
        let negated = flag.strip_prefix("--no-");
        let Some(name) = negated.or(flag.strip_prefix("--")) else { return Ok(false) };
        match Key::named(name) {
            Some(key) if negated.is_some() => self.set(flag, key, "false")?,
            Some(key) => self.set(flag, key, value.unwrap_or("true"))?,
            None if matches!(find(CVC5_FLAGS, &format!("--{name}")), Some(Nothing)) => {}
            None => return Ok(false),
        }
        self.dialect.get_or_insert(Dialect::Cvc5);
        Ok(true)
    }

    fn read_z3_parameter(&mut self, name: &str, value: &str) -> Result<(), String> {
        self.dialect.get_or_insert(Dialect::Z3);
        match Key::named(name) {
            Some(key) => self.set(name, key, value),
            None => match treatment(name, value) {
                Treatment::Ignored => Ok(()),
                Treatment::Refused => Err(refused(&format!("{name}={value}"))),
                Treatment::Unknown => {
                    let similar = nearest(&canonical_name(name), Key::all_names());
                    Err(unknown("parameter", name, similar))
                }
            },
        }
    }

    /// cvc5 has hundreds of flags for tuning. In its dialect one passes, unless it looks like a slip.
    fn judge_unlisted(&self, argument: &str, own: &[String]) -> Result<(), String> {
        let (flag, value) = split(argument, '=');
        let treatment = match (flag.strip_prefix("--no-"), flag.strip_prefix("--")) {
            (Some(name), _) => treatment(name, "false"),
            (None, Some(name)) => treatment(name, value.unwrap_or("true")),
            (None, None) => Treatment::Unknown,
        };
        if treatment == Treatment::Refused {
            return Err(refused(argument));
        }
        let foreign = Z3_FLAGS.iter().chain(CVC5_FLAGS).flat_map(|row| row.0.split_whitespace());
        let known = || own.iter().map(String::as_str).chain(foreign.clone());
        let similar = nearest(flag, known());
        let is_slip = similar.is_some_and(|similar| similar.len().abs_diff(flag.len()) <= 1);
        if self.dialect == Some(Dialect::Cvc5) && !is_slip && treatment == Treatment::Ignored {
            return Ok(());
        }
        let stem = split(flag, ':').0;
        let completion = || known().find(|known| stem.len() > 3 && known.starts_with(stem));
        Err(unknown("flag", flag, similar.or_else(|| nearest(stem, known())).or_else(completion)))
    }
}

/// Whether a flag is ours, also in the form `-j4`.
fn is_own(own: &[String], name: &str) -> bool {
    let short = name.trim_end_matches(|c: char| c.is_ascii_digit());
    own.iter().any(|flag| flag == name || flag == short && short.len() == 2)
}

fn split(text: &str, separator: char) -> (&str, Option<&str>) {
    text.split_once(separator).map_or((text, None), |(name, value)| (name, Some(value)))
}

fn find(table: &[(&str, Effect)], name: &str) -> Option<Effect> {
    table.iter().find(|row| row.0.split_whitespace().any(|known| known == name)).map(|row| row.1)
}

/// Whether `name=value` is a parameter of z3, and not the name of a file.
fn is_parameter(name: &str, whole: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        && !Path::new(whole).exists()
}

fn refused(argument: &str) -> String {
    format!("unsupported: `{argument}`, which would change the answers")
}

fn unknown(kind: &str, name: &str, similar: Option<&str>) -> String {
    match similar {
        Some(similar) => format!("unknown {kind} `{name}`; did you mean `{similar}`?"),
        None => format!("unknown {kind} `{name}`"),
    }
}
