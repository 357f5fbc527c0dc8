//! Generates scripts from seeds, has them judged, and shrinks the failures.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::{Duration, Instant};
use std::{fs, io};

use clap::Parser;

use crate::families::{self, FAMILIES, Family};
use crate::judge::{Fault, Judge};
use crate::options::SearchOptions;
use crate::process::Process;
use crate::self_check::{self, Checks, Halt, Runner};
use crate::theories::{THEORIES, Theory};
use crate::tree::{self, Tree};
use crate::{folds, forgeries, interpolation, mutants, script, shrink};

/// Compares Bough with other SMT solvers on random scripts.
#[derive(Parser)]
pub(crate) struct Arguments {
    /// The bough binary
    #[arg(long, default_value = "target/release/bough")]
    pub solver: String,
    /// A command that answers SMT-LIB on standard input, such as "z3 -in". Later peers are asked
    /// when the first does not confirm an answer
    #[arg(long = "peer", value_name = "COMMAND")]
    pub peers: Vec<String>,
    /// Ask every peer about every script
    #[arg(long)]
    pub all_peers: bool,
    /// The seed of the first script; the others follow on
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// How many scripts to run
    #[arg(long, default_value_t = 1000)]
    pub count: u64,
    /// The theories to draw from [default: all]
    #[arg(long, value_delimiter = ',', value_parser = clap::builder::PossibleValuesParser::new(THEORIES.iter().map(|theory| theory.name)))]
    pub theories: Vec<String>,
    /// Skip the scripts that lack one of these texts, such as "BitVec,forall". They do not count
    #[arg(long, value_delimiter = ',', value_name = "TEXT")]
    require: Vec<String>,
    /// Generate random folds over random datatypes, and test the inferred facts too
    #[arg(long, conflicts_with_all = ["theories", "peers"])]
    pub folds: bool,
    /// Mutate true theorems about recursive programs, and test each proof on small and random values
    #[arg(long, conflicts_with_all = ["theories", "peers", "folds"])]
    pub mutants: bool,
    /// Generate scripts of these families, and test their answers against twins and probes [default: all]
    #[arg(long, num_args = 0.., value_delimiter = ',', conflicts_with_all = ["theories", "peers", "folds", "mutants", "interpolants", "self_check"], value_parser = clap::builder::PossibleValuesParser::new(FAMILIES.iter().map(|family| family.name)))]
    pub families: Option<Vec<String>>,
    /// Generate unsatisfiable partitions, and test their interpolants
    #[arg(long, conflicts_with = "folds")]
    pub interpolants: bool,
    /// Only have the proofs of the scripts checked, which is far quicker than the other checks
    #[arg(long, conflicts_with_all = ["peers", "interpolants", "self_check"])]
    pub proofs: bool,
    /// Forge the proofs of the scripts that are refuted, and have the checker reject them
    #[arg(long, conflicts_with_all = ["peers", "interpolants", "self_check"])]
    pub forgeries: bool,
    /// Make the checks that need no peer
    #[arg(long, conflicts_with_all = ["peers", "interpolants"])]
    pub self_check: bool,
    /// Check that renaming the symbols of these files changes neither answers nor tick counts
    #[arg(long, value_name = "FILE", num_args = 1..)]
    pub rename: Vec<PathBuf>,
    /// Ticks for each check under --self-check, --families, --proofs and --rename
    #[arg(long, default_value_t = 100_000)]
    pub ticks: u64,
    /// Scales the number of symbols and assertions
    #[arg(long, default_value_t = 1, value_parser = clap::value_parser!(u8).range(1..))]
    pub size: u8,
    /// Milliseconds for each check
    #[arg(long, default_value_t = 2000)]
    pub timeout: u64,
    /// Accept an `unknown` whose reason contains this text, or without peers a fault whose report does
    #[arg(long, value_name = "TEXT")]
    pub excuse: Vec<String>,
    /// Where shrunk failures go
    #[arg(long, default_value = "target/fuzz-failures")]
    pub output: PathBuf,
    /// Stop after this many failures
    #[arg(long, default_value_t = 5)]
    pub max_failures: u64,
    /// Print the scripts and run nothing
    #[arg(long)]
    pub print: bool,
    /// Judge and shrink this file instead of generating scripts
    #[arg(long, value_name = "FILE")]
    pub replay: Option<PathBuf>,
}

/// Runs the command.
pub fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// The number of failures.
fn run(arguments: &Arguments) -> io::Result<u64> {
    let wanted = |theory: &&Theory| {
        arguments.theories.is_empty() || arguments.theories.iter().any(|name| name == theory.name)
    };
    let theories: Vec<&Theory> = THEORIES.iter().filter(wanted).collect();
    if arguments.interpolants {
        return interpolation::run(arguments, &theories);
    }

    let size = usize::from(arguments.size);
    let mut families: Vec<&Family> = Vec::new();
    if let Some(names) = &arguments.families {
        let wanted = |own: &&Family| names.is_empty() || names.iter().any(|name| name == own.name);
        families.extend(FAMILIES.iter().filter(wanted));
    }
    let has_families = !families.is_empty();
    let needs_no_peer = has_families || arguments.self_check || arguments.proofs;
    let generate = |seed| {
        if has_families {
            families::generate(seed, &families)
        } else if arguments.folds {
            folds::generate(seed)
        } else if arguments.mutants {
            mutants::generate(seed)
        } else {
            script::generate(seed, &theories, size)
        }
    };
    let is_wanted =
        |&seed: &u64| arguments.require.iter().all(|text| generate(seed).contains(text));
    let seeds = (arguments.seed..u64::MAX).filter(is_wanted).take(arguments.count as usize);
    if arguments.print {
        seeds.for_each(|seed| println!("; seed {seed}\n{}(reset)", generate(seed)));
        return Ok(0);
    }
    if arguments.forgeries {
        return Ok(forge(seeds.map(|seed| (seed, generate(seed)))));
    }

    let peers =
        arguments.peers.iter().map(|command| Process::new(command.split_whitespace())).collect();
    let solver = Process::new([arguments.solver.as_str()]);
    let mut judge =
        Judge::new(solver, peers, arguments.all_peers, Duration::from_millis(arguments.timeout));
    judge.excuses.clone_from(&arguments.excuse);
    let process = Some(Process::new([arguments.solver.as_str()]));
    let checks = if arguments.proofs {
        Checks::Proofs
    } else if has_families {
        Checks::Answers
    } else {
        Checks::All
    };
    let (mut runner, mut tally) =
        (Runner { process, ticks: arguments.ticks, checks }, self_check::Tally::default());
    if !arguments.rename.is_empty() {
        return rename_files(&mut runner, &arguments.rename);
    }
    // What is judged while a failure is shrunk is not counted.
    let mut test = |commands: &[Tree], is_counted: bool| {
        let before = (judge.tally, tally);
        let fault = if needs_no_peer {
            let is_new =
                |fault: &Fault| !arguments.excuse.iter().any(|text| fault.detail.contains(text));
            self_check::judge(&mut runner, commands, &mut tally).map(|fault| fault.filter(is_new))
        } else {
            judge.judge(commands)
        };
        if !is_counted {
            (judge.tally, tally) = before;
        }
        fault
    };
    if let Some(path) = &arguments.replay {
        let failed = examine(
            &mut test,
            &fs::read_to_string(path)?,
            has_families,
            &arguments.output.join("replay.smt2"),
        )?;
        return Ok(u64::from(failed));
    }
    let options = SearchOptions::of(&arguments.solver)?;
    let (start, mut scripts, mut failures) = (Instant::now(), 0, 0);
    for seed in seeds {
        let text = options.choose(seed) + &generate(seed);
        failures += u64::from(examine(
            &mut test,
            &text,
            has_families,
            &arguments.output.join(format!("seed-{seed}.smt2")),
        )?);
        scripts += 1;
        if failures >= arguments.max_failures {
            break;
        }
    }
    println!(
        "{scripts} scripts in {:.1} s, {failures} failures; {}",
        start.elapsed().as_secs_f64(),
        if needs_no_peer { tally.to_string() } else { judge.tally.to_string() }
    );
    Ok(failures)
}

/// The number of scripts for which the checker accepts a forged proof.
fn forge(scripts: impl Iterator<Item = (u64, String)>) -> u64 {
    let (mut rejected, mut failures) = (0, 0);
    for (seed, script) in scripts {
        match forgeries::attack(&Tree::parse_all(&script), seed) {
            Ok(count) => rejected += count,
            Err(accepted) => {
                println!("; seed {seed}: the checker accepts this proof\n{accepted}");
                failures += 1;
            }
        }
    }
    println!("{rejected} forgeries rejected, {failures} accepted");
    failures
}

/// The number of files on which renaming makes a difference.
fn rename_files(runner: &mut Runner, paths: &[PathBuf]) -> io::Result<u64> {
    let mut failures = 0;
    for path in paths {
        let commands = Tree::parse_all(&fs::read_to_string(path)?);
        let verdict = runner
            .run(&commands, 0)
            .and_then(|replies| self_check::check_renaming(runner, &commands, &replies));
        match verdict {
            Ok(()) => continue,
            Err(Halt::Io(error)) => return Err(error),
            Err(Halt::Refused(detail) | Halt::Fault(Fault { detail, .. })) => {
                println!("{}: {detail}", path.display())
            }
        }
        failures += 1;
    }
    println!("{} files, {failures} failures", paths.len());
    Ok(failures)
}

/// Whether `text` shows a fault. If so, a small script with the same fault is written to `path`.
fn examine(
    test: &mut impl FnMut(&[Tree], bool) -> io::Result<Option<Fault>>,
    text: &str,
    edits_definitions: bool,
    path: &Path,
) -> io::Result<bool> {
    let commands = Tree::parse_all(text);
    let Some(mut fault) = test(&commands, true)? else { return Ok(false) };
    let commands = shrink::shrink(commands, edits_definitions, |candidate| {
        let same = test(candidate, false)?.filter(|found| found.resembles(&fault));
        Ok(same.map(|found| fault = found).is_some())
    })?;
    let Fault { kind, detail } = fault;
    let summary = format!("{kind:?}: {}", detail.replace('\n', " "));
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::write(path, format!("; {summary}\n{}", tree::lines(&commands)))?;
    println!("{}: {summary}", path.display());
    Ok(true)
}
