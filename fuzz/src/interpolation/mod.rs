//! Fuzzes interpolation: unsatisfiable partitions whose parts are satisfiable, and their interpolants.

mod flat;
mod judge;
mod partition;

use std::time::{Duration, Instant};
use std::{fs, io};

use self::judge::Judge;
use crate::process::Process;
use crate::theories::Theory;
use crate::tree::{self, Tree};
use crate::{Arguments, shrink};

/// The theories that have interpolants.
const THEORIES: [&str; 8] =
    ["uf", "int", "real", "arrays", "sets", "bags", "datatypes", "recursion"];

/// Judges `count` partitions, and returns the number of failures. Seeds that give none are passed over.
pub fn run(arguments: &Arguments, theories: &[&'static Theory]) -> io::Result<u64> {
    let theories: Vec<&Theory> =
        theories.iter().copied().filter(|theory| THEORIES.contains(&theory.name)).collect();
    let peers =
        arguments.peers.iter().map(|command| Process::new(command.split_whitespace())).collect();
    let mut judge = Judge::new(&arguments.solver, peers, Duration::from_millis(arguments.timeout));
    if let Some(path) = &arguments.replay {
        let commands = Tree::parse_all(&fs::read_to_string(path)?);
        return examine(&mut judge, commands, arguments, "replay").map(u64::from);
    }
    let mut solver = Process::new([arguments.solver.as_str()]);
    let (start, mut seed, mut partitions, mut failures) = (Instant::now(), arguments.seed, 0, 0);
    while partitions < arguments.count && failures < arguments.max_failures {
        if let Some(script) =
            partition::generate(seed, &theories, usize::from(arguments.size), &mut solver)?
        {
            partitions += 1;
            if arguments.print {
                println!("; seed {seed}\n{script}(reset)");
            } else {
                failures += u64::from(examine(
                    &mut judge,
                    Tree::parse_all(&script),
                    arguments,
                    &format!("seed-{seed}"),
                )?);
            }
        }
        seed += 1;
    }
    println!(
        "{partitions} partitions from the seeds below {seed} in {:.1} s, {failures} failures; {}",
        start.elapsed().as_secs_f64(),
        judge.tally
    );
    Ok(failures)
}

/// Whether the script shows a fault. If so, a small script with the same fault is written.
fn examine(
    judge: &mut Judge,
    commands: Vec<Tree>,
    arguments: &Arguments,
    name: &str,
) -> io::Result<bool> {
    let Some(mut fault) = judge.judge(&commands)? else { return Ok(false) };
    let tally = judge.tally;
    let commands = shrink::shrink(commands, false, |candidate| {
        let same = judge.judge(candidate)?.filter(|found| found.resembles(&fault));
        Ok(same.map(|found| fault = found).is_some())
    })?;
    judge.tally = tally;
    let summary = format!("{:?}: {}", fault.kind, fault.detail.replace('\n', " "));
    let path = arguments.output.join(format!("{name}.smt2"));
    fs::create_dir_all(&arguments.output)?;
    fs::write(&path, format!("; {summary}\n{}", tree::lines(&commands)))?;
    println!("{}: {summary}", path.display());
    Ok(true)
}
