//! The command line. A flag that has an option of the same meaning sets that option's starting value.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::error::ErrorKind;
use clap::parser::ValueSource;
use clap::{ArgMatches, Command, CommandFactory, FromArgMatches, Parser, ValueEnum, ValueHint};

use crate::cli::dialect::{Dialect, Persona, read_version};
use crate::cli::foreign_flags::ForeignFlags;
use crate::cli::options::{Key, Options, Value, canonical_name};

/// An SMT solver for data structures: datatypes, recursive functions, sets, multisets and sequences
#[derive(Parser)]
#[command(name = "bough", args_override_self = true, after_help = FOREIGN_HELP)]
pub struct Flags {
    /// An SMT-LIB 2.6 or RADA script [default: standard input, also written -]. Several, or a folder, are a batch
    #[arg(value_name = "FILE", value_hint = ValueHint::AnyPath)]
    pub files: Vec<PathBuf>,

    /// Work on this many files of a batch, or checks of one file, at a time
    #[arg(short, long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub jobs: u16,

    /// Run the files as a batch, and write one line of JSON for each
    #[arg(long, requires = "files")]
    pub json: bool,

    /// Answer `unknown` when a check has taken this long: 10, 0.5, 10s or 500ms
    #[arg(long, value_name = "SECONDS", value_parser = milliseconds)]
    timeout: Option<u64>,

    #[arg(long, value_name = "N", help = Key::ResourceLimit.help())]
    rlimit: Option<u64>,

    #[arg(long, value_name = "MEGABYTES", help = Key::MemoryLimit.help())]
    memory: Option<u64>,

    /// Race this many differently tuned searches on each hard check
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u64).range(1..=256))]
    threads: u64,

    #[arg(long, value_name = "N", help = Key::RandomSeed.help())]
    seed: Option<u64>,

    #[arg(long, help = Key::DumpModels.help())]
    model: bool,

    /// Draw the model of each `sat` into this file, as a graph for Graphviz
    #[arg(long, value_name = "PATH")]
    pub model_dot: Option<PathBuf>,

    #[arg(long, help = Key::TrustPostconditions.help())]
    trust_postconditions: bool,

    #[arg(long, help = Key::StrictDefinitions.help())]
    strict_definitions: bool,

    /// Set a switch or a budget of the tuning table, as in --tune induction=0
    #[arg(long, value_name = "NAME=VALUE", value_parser = tuning_entry)]
    tune: Vec<(String, String)>,

    /// Show what the solver does, on standard error
    #[arg(long, value_name = "DETAIL", num_args = 0..=1, require_equals = true, default_missing_value = "rounds")]
    pub trace: Option<super::trace::Detail>,

    #[arg(long, help = Key::CheckInterpolants.help())]
    check_interpolants: bool,
    /// Write the proof of each `unsat` into this file, for bough-check
    #[arg(long, value_name = "PATH")]
    pub proof: Option<PathBuf>,
    #[arg(long, help = Key::CheckProofs.help())]
    check_proofs: bool,

    /// After each check, write what was found out about the recursive functions, and any proof by induction, to standard error
    #[arg(long)]
    explain: bool,

    /// Write statistics, and the reason for a last `unknown`, to standard error at the end
    #[arg(long)]
    pub stats: bool,

    /// Reply as this solver does [default: by the program's name, or else by the other flags]
    #[arg(long)]
    dialect: Option<Dialect>,

    /// The version of z3 or cvc5 to report
    #[arg(long, value_name = "N.N.N", env = "BOUGH_DIALECT_VERSION", value_parser = read_version)]
    dialect_version: Option<String>,

    /// Print the options that `set-option` takes
    #[arg(long)]
    pub help_options: bool,

    /// Print the switches and budgets that --tune sets, which may change from one release to the next
    #[arg(long)]
    pub help_tuning: bool,

    /// Print the script that completes the flags in this shell
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<clap_complete::Shell>,

    /// Print the manual page, in roff
    #[arg(long)]
    pub man: bool,

    /// Print the version
    #[arg(short = 'V', long)]
    pub version: bool,

    #[arg(skip)]
    foreign: ForeignFlags,

    /// The arguments that a process needs to run one file of a batch in the same way.
    #[arg(skip)]
    pub forwarded: Vec<OsString>,
}

const FOREIGN_HELP: &str = "The flags of z3 (-in, -smt2, -T:10, key=value, ...) and of cvc5 (--lang, \
    --incremental, --tlimit, ...) are read too, and choose that solver's dialect.";

impl Flags {
    /// Reads the arguments of the process. A mistake ends it with a usage error.
    pub fn read() -> Flags {
        let mut arguments = std::env::args_os();
        let program = arguments.next().unwrap_or_default();
        let (named, version) = Dialect::of_program(Path::new(&program)).unzip();
        let arguments = with_canonical_names(arguments);
        let asks_for_cvc5 = arguments.iter().any(|argument| argument == "--dialect=cvc5")
            || arguments.windows(2).any(|pair| pair[0] == "--dialect" && pair[1] == "cvc5");

        let mut command = Flags::command();
        let long = |flag: &clap::Arg| Some(format!("--{}", flag.get_long()?));
        let mut own: Vec<String> = command.get_arguments().filter_map(long).collect();
        let with_value: Vec<String> = command
            .get_arguments()
            .filter(|flag| flag.get_action().takes_values() && !flag.is_require_equals_set())
            .filter_map(long)
            .collect();
        own.extend(["--help", "-h", "-V", "-j"].map(String::from));
        let dialect = asks_for_cvc5.then_some(Dialect::Cvc5).or(named);
        let mut foreign = ForeignFlags::read(arguments.into_iter(), &own, &with_value, dialect)
            .unwrap_or_else(|cause| command.error(ErrorKind::UnknownArgument, cause).exit());

        let matches =
            command.clone().get_matches_from([program].into_iter().chain(foreign.rest.drain(..)));
        let mut flags = Flags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        flags.dialect_version = flags.dialect_version.or(version.flatten());
        let mut flags = Flags { foreign, ..flags };
        if flags.is_batch() {
            flags.forwarded = flags.arguments_for_one_file(&command, &matches);
        }
        let conflict = match flags.is_batch() {
            true if flags.model_dot.is_some() => "`--model-dot` takes one script, not a batch",
            true if flags.proof.is_some() => "`--proof` takes one script, not a batch",
            false if flags.proof.is_some() && flags.jobs > 1 => "`--proof` is for one job",
            true if flags.files.iter().any(|file| file == Path::new("-")) => {
                "standard input cannot be part of a batch"
            }
            false if flags.stats && flags.jobs > 1 => {
                "`--stats` is for one job on a script, or for a batch"
            }
            _ => return flags,
        };
        command.error(ErrorKind::ArgumentConflict, conflict).exit()
    }

    fn arguments_for_one_file(&self, command: &Command, matches: &ArgMatches) -> Vec<OsString> {
        let mut arguments = self.foreign.taken.clone();
        for flag in
            command.get_arguments().filter(|flag| !matches!(flag.get_long(), None | Some("jobs")))
        {
            let (id, name) = (flag.get_id().as_str(), flag.get_long().unwrap_or_default());
            if matches.value_source(id) == Some(ValueSource::CommandLine) {
                let mut argument = OsString::from(format!("--{name}"));
                let values = matches.get_raw(id).filter(|_| flag.get_action().takes_values());
                argument
                    .extend(values.into_iter().flatten().flat_map(|value| ["=".as_ref(), value]));
                arguments.push(argument);
            }
        }
        let dialect = self.persona().dialect.to_possible_value();
        arguments.extend(dialect.map(|dialect| format!("--dialect={}", dialect.get_name()).into()));
        arguments
    }

    pub fn is_batch(&self) -> bool {
        self.json || self.files.len() > 1 || self.files.iter().any(|file| file.is_dir())
    }

    /// Whether anything on standard error was asked for.
    pub fn wants_notes(&self) -> bool {
        self.stats || self.explain
    }

    pub fn file(&self) -> Option<&Path> {
        self.files.first().map(PathBuf::as_path)
    }

    pub fn persona(&self) -> Persona {
        let dialect = self.dialect.or(self.foreign.dialect).unwrap_or_default();
        Persona::new(dialect, self.dialect_version.clone())
    }

    /// How long the whole run may take.
    pub fn run_limit(&self) -> Option<Duration> {
        self.foreign.run_limit.filter(|limit| !limit.is_zero())
    }

    /// The options at the start and after each `reset`.
    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.set(Key::Timeout, Value::Numeral(self.timeout.unwrap_or(0)));
        options.set(Key::ResourceLimit, Value::Numeral(self.rlimit.unwrap_or(0)));
        options.set(Key::MemoryLimit, Value::Numeral(self.memory.unwrap_or(0)));
        options.set(Key::Threads, Value::Numeral(self.threads));
        options.set(Key::RandomSeed, Value::Numeral(self.seed.unwrap_or(0)));
        options.set(Key::CheckInterpolants, Value::Boolean(self.check_interpolants));
        options.set(Key::CheckProofs, Value::Boolean(self.check_proofs));
        options.set(Key::Explain, Value::Boolean(self.explain));
        options.set(Key::DumpModels, Value::Boolean(self.model));
        options.set(Key::TrustPostconditions, Value::Boolean(self.trust_postconditions));
        options.set(Key::StrictDefinitions, Value::Boolean(self.strict_definitions));
        options.writes_proofs = self.proof.is_some();
        for (name, value) in &self.tune {
            options.tune(name, value).expect("the entry was tried when it was read");
        }
        for (key, value) in &self.foreign.options {
            options.set(*key, value.clone());
        }
        options
    }
}

/// Respells the name of each long flag, as a script's option names are. The case of a short flag has meaning.
fn with_canonical_names(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<OsString> = arguments.collect();
    for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
        if let Some(text) = argument.to_str().filter(|text| text.starts_with("--")) {
            let (name, value) = text.split_at(text.find('=').unwrap_or(text.len()));
            *argument = (canonical_name(name) + value).into();
        }
    }
    arguments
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

fn tuning_entry(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE")?;
    Options::default().tune(name, value)?;
    Ok((name.to_owned(), value.to_owned()))
}
