//! Checks that need no peer: the solver must agree with itself, and with its own evaluator.
//!
//! Effort is limited in ticks, so a failure can be replayed on any machine.

mod lemmas;
mod models;
mod probes;
pub mod rename;
mod runner;
mod twins;

use std::{fmt, io};

use fastrand::Rng;

use self::rename::rename;
pub use self::runner::{Reply, Runner};
use crate::judge::{Fault, Kind};
use crate::script::{is_check, one_shot};
use crate::sizes::Sorts;
use crate::tree::Tree;

/// Counts of what was checked.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub sat: u64,
    pub unsat: u64,
    pub unknown: u64,
    pub refused: u64,
    pub twins: u64,
    pub probes: u64,
    pub comparisons: u64,
    pub cores: u64,
    pub planted: u64,
    pub models: u64,
    pub lemmas: u64,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { sat, unsat, unknown, refused, twins, probes, .. } = self;
        write!(f, "{sat} sat, {unsat} unsat, {unknown} unknown, {refused} scripts refused; ")?;
        write!(f, "{twins} answers of twins, {probes} probes, ")?;
        let Tally { comparisons, cores, planted, models, lemmas, .. } = self;
        write!(
            f,
            "{comparisons} answers compared, {cores} cores, {planted} planted models, {models} printed models, {lemmas} lemmas"
        )
    }
}

/// Why a script's checks ended early.
pub enum Halt {
    Fault(Fault),
    /// The script is not one that the solver takes, as happens while it is shrunk.
    Refused(String),
    Io(io::Error),
}

fn fault<T>(kind: Kind, detail: impl Into<String>) -> Result<T, Halt> {
    Err(Halt::Fault(Fault { kind, detail: detail.into() }))
}

/// Which checks are made.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Checks {
    /// Only that each proof is complete and valid.
    Proofs,
    /// Those that hold of any script, even one whose definitions have no solution.
    Answers,
    /// Those, and the ones of renaming, cores, printed and planted models, and lemmas.
    All,
}

/// The first fault that `commands` show, if any.
pub fn judge(
    runner: &mut Runner,
    commands: &[Tree],
    tally: &mut Tally,
) -> io::Result<Option<Fault>> {
    match check(runner, commands, tally) {
        Ok(()) => Ok(None),
        Err(Halt::Refused(_)) => {
            tally.refused += 1;
            Ok(None)
        }
        Err(Halt::Fault(fault)) => Ok(Some(fault)),
        Err(Halt::Io(error)) => Err(error),
    }
}

fn check(runner: &mut Runner, commands: &[Tree], tally: &mut Tally) -> Result<(), Halt> {
    let replies = runner.run_probed(commands, tally)?;
    if let Some(name) = Sorts::read(commands).impossible_datatype() {
        return fault(Kind::ImpossibleSort, format!("{name} is accepted"));
    }
    for reply in &replies {
        match reply.answer {
            Some(true) => tally.sat += 1,
            Some(false) => tally.unsat += 1,
            None => tally.unknown += 1,
        }
    }
    if runner.checks == Checks::Proofs {
        return Ok(());
    }
    twins::check(runner, commands, &replies, tally)?;
    let mut last = None;
    for (index, reply) in replies.iter().enumerate() {
        let Some(script) = one_shot(commands, index) else { continue };
        if runner.checks == Checks::Answers && (reply.answer.is_none() || script == commands) {
            continue;
        }
        let alone = runner.run(&script, 2)?;
        compare("running a check on its own", std::slice::from_ref(reply), &alone, tally)?;
        last = alone.into_iter().next().map(|reply| (script, reply));
    }
    if runner.checks == Checks::Answers {
        return models::check_small(commands, &replies);
    }
    // Probes spend ticks, so the counts to compare come from a run without them.
    let replies = runner.run(commands, 0)?;
    check_renaming(runner, commands, &replies)?;
    compare(
        "reordering, with another seed,",
        &replies,
        &runner.run(&reorder(commands), 1)?,
        tally,
    )?;
    for (index, reply) in replies.iter().enumerate() {
        let Some(core) = reply.core_script(commands, index) else { continue };
        tally.cores += 1;
        if runner.run(&core, 0)?.iter().any(|reply| reply.answer == Some(true)) {
            return fault(Kind::BadCore, format!("the core of check {} has a model", index + 1));
        }
    }
    let Some((script, reply)) = last else { return Ok(()) };
    models::check_printed(runner, &script, &reply, tally)?;
    models::check_planted(runner, &script, tally)?;
    lemmas::check(&script, runner.ticks, tally)
}

fn compare(what: &str, ours: &[Reply], theirs: &[Reply], tally: &mut Tally) -> Result<(), Halt> {
    for (ours, theirs) in ours.iter().zip(theirs).filter_map(|(a, b)| a.answer.zip(b.answer)) {
        tally.comparisons += 1;
        if ours != theirs {
            return fault(Kind::Disagreement, format!("{what} changes an answer"));
        }
    }
    Ok(())
}

/// Names must change neither an answer nor the work done for it.
pub fn check_renaming(
    runner: &mut Runner,
    commands: &[Tree],
    replies: &[Reply],
) -> Result<(), Halt> {
    let renamed = match runner.run(&rename(commands), 0) {
        Err(Halt::Refused(cause)) => {
            return fault(Kind::Refusal, format!("after renaming: {cause}"));
        }
        result => result?,
    };
    let outline = |replies: &[Reply]| -> Vec<_> {
        replies.iter().map(|reply| (reply.answer, reply.ticks)).collect()
    };
    let (before, after) = (outline(replies), outline(&renamed));
    if before == after {
        Ok(())
    } else {
        fault(Kind::Unstable, format!("renaming turns {before:?} into {after:?}"))
    }
}

/// Shuffles each run of assertions, and the arguments of the connectives that commute.
fn reorder(commands: &[Tree]) -> Vec<Tree> {
    fn shuffle(tree: &mut Tree, random: &mut Rng) {
        let commutes = matches!(tree.word(0), "and" | "or" | "xor" | "=" | "distinct" | "+");
        let Tree::List(items) = tree else { return };
        items.iter_mut().for_each(|item| shuffle(item, random));
        if commutes {
            random.shuffle(&mut items[1..]);
        }
    }
    let (mut commands, mut random) = (commands.to_vec(), Rng::with_seed(0));
    let is_assertion = |command: &Tree| command.word(0) == "assert";
    for command in commands.iter_mut().filter(|command| is_assertion(command) || is_check(command))
    {
        shuffle(command, &mut random);
    }
    commands
        .chunk_by_mut(|a, b| is_assertion(a) && is_assertion(b))
        .for_each(|run| random.shuffle(run));
    commands
}
