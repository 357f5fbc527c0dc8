//! Runs a script within a limit in ticks, on the binary or in this process.

use std::time::Duration;

use bough_combine::{Answer, Reason, Settings};

use super::probes::probes;
use super::{Checks, Halt, Tally, fault};
use crate::embedded::Embedded;
use crate::judge::{Kind, UNPROVED};
use crate::process::{Outcome, Process};
use crate::script::{core_script, is_check, one_shot};
use crate::tree::{Tree, lines};

/// No machine takes this long over a limit in ticks, unless a loop spends none.
const PATIENCE: Duration = Duration::from_secs(30);
/// No limit in ticks that the fuzzer uses fills this much memory.
const MEGABYTES: u64 = 2000;
/// A probe may call a function that never returns.
const PROBE_MILLISECONDS: u64 = 20;
/// What the binary is asked after every check. Those that do not apply give an error.
const QUERIES: &str =
    "(echo \"check\")(get-info :rlimit)(get-info :reason-unknown)(get-info :assumptions)";
const EVIDENCE: &str = "(get-model)(get-unsat-core)(get-unsat-assumptions)";

/// A solver and its limit.
pub struct Runner {
    /// The binary. Without it the solver runs in this process, and gives no cores or models.
    pub process: Option<Process>,
    pub ticks: u64,
    pub checks: Checks,
}

/// What a check gave.
pub struct Reply {
    /// A `sat` that assumes a definition to be consistent is no answer, since it may be wrong by right.
    pub answer: Option<bool>,
    /// The work done by the end of it.
    pub ticks: u64,
    pub model: Option<Tree>,
    /// The names and the assumptions in the core.
    core: Option<(Tree, Tree)>,
}

impl Reply {
    /// What this check, which is number `index` of `commands`, rests on according to its core.
    pub fn core_script(&self, commands: &[Tree], index: usize) -> Option<Vec<Tree>> {
        let (names, assumptions) = self.core.as_ref()?;
        core_script(commands, index, names, assumptions)
    }
}

impl Runner {
    pub fn run(&mut self, commands: &[Tree], seed: u64) -> Result<Vec<Reply>, Halt> {
        match &mut self.process {
            Some(process) => {
                let text = opening(seed, self.ticks) + &with_queries(commands, self.checks);
                read_replies(&ask(process, &text)?, self.checks)
            }
            None => run_embedded(commands, &Settings { seed, ..Settings::default() }, self.ticks),
        }
    }

    /// As [`Runner::run`], but proofs are checked, and the binary's models must satisfy their [`probes`].
    pub fn run_probed(&mut self, commands: &[Tree], tally: &mut Tally) -> Result<Vec<Reply>, Halt> {
        match &mut self.process {
            Some(process) => run_probed(process, commands, self.ticks, self.checks, tally),
            None => {
                let settings =
                    Settings { for_proofs: true, checks_proofs: true, ..Settings::default() };
                run_embedded(commands, &settings, self.ticks)
            }
        }
    }
}

fn run_embedded(commands: &[Tree], settings: &Settings, ticks: u64) -> Result<Vec<Reply>, Halt> {
    let mut solver = Embedded::new(settings);
    let answers = solver.run(&lines(commands), ticks).ok_or(Halt::Refused("an error".into()))?;
    let ticks = solver.0.terms.meter().ticks();
    let reply = |answer| match answer {
        Answer::Unknown(Reason::Internal(cause)) => fault(Kind::InternalError, cause),
        Answer::Unknown(_) => Ok(Reply { answer: None, ticks, model: None, core: None }),
        _ => Ok(Reply { answer: Some(answer == Answer::Sat), ticks, model: None, core: None }),
    };
    answers.into_iter().map(reply).collect()
}

/// Runs a script one check at a time, so that each model can be probed.
fn run_probed(
    process: &mut Process,
    commands: &[Tree],
    ticks: u64,
    checks: Checks,
    tally: &mut Tally,
) -> Result<Vec<Reply>, Halt> {
    let (mut text, mut replies) =
        (opening(0, ticks) + "(set-option :check-proofs true)", Vec::new());
    for part in commands.split_inclusive(is_check) {
        text += &with_queries(part, checks);
        let output = ask(process, &std::mem::take(&mut text))?;
        if let Some(gap) = output.iter().map(Tree::to_string).find(|reply| reply.contains(UNPROVED))
        {
            return fault(Kind::Unproved, gap);
        }
        for reply in read_replies(&output, checks)? {
            if reply.answer == Some(true) && checks != Checks::Proofs {
                let script = one_shot(commands, replies.len()).unwrap_or_default();
                probe_model(process, &probes(&script), tally)?;
            }
            replies.push(reply);
        }
    }
    Ok(replies)
}

/// A probe that has no value, as when a quantifier in it is not settled, is passed over.
fn probe_model(process: &mut Process, probes: &[Tree], tally: &mut Tally) -> Result<(), Halt> {
    let queries: String = probes.iter().map(|probe| format!("(get-value ({probe}))\n")).collect();
    let text =
        format!("(set-option :timeout {PROBE_MILLISECONDS}){queries}(set-option :timeout 0)");
    for (probe, reply) in probes.iter().zip(ask(process, &text)?) {
        match reply.items().first().map_or("", |pair| pair.word(1)) {
            "true" => tally.probes += 1,
            "false" => return fault(Kind::BadModel, format!("the model falsifies {probe}")),
            _ => {}
        }
    }
    Ok(())
}

fn opening(seed: u64, ticks: u64) -> String {
    format!(
        "(reset)(set-option :produce-unsat-cores true)(set-option :rlimit {ticks})(set-option :seed {seed})\
         (set-option :memory-limit {MEGABYTES})"
    )
}

/// The commands that have no reply of their own, and the checks with their queries.
fn with_queries(commands: &[Tree], checks: Checks) -> String {
    let is_silent =
        |name: &str| !name.starts_with("get-") && !matches!(name, "echo" | "exit" | "set-option");
    let mut text = String::new();
    for command in commands.iter().filter(|command| is_silent(command.word(0))) {
        text += &format!("{command}\n");
        if is_check(command) {
            text += QUERIES;
            text += if checks == Checks::All { EVIDENCE } else { "" };
        }
    }
    text
}

fn ask(process: &mut Process, text: &str) -> Result<Vec<Tree>, Halt> {
    let output = match process.exchange(text, PATIENCE).map_err(Halt::Io)? {
        Outcome::Replied(output) => output,
        Outcome::Died => return fault(Kind::Crash, "the process ended"),
        Outcome::Hung => return fault(Kind::Hang, "no reply"),
    };
    if let Some(line) = output.lines().find(|line| line.contains("internal error")) {
        return fault(Kind::InternalError, line);
    }
    if output.contains("memout") {
        // The process may keep the memory, and would then fail the next script too.
        process.stop();
        return fault(Kind::Hang, "the memory ran out before the ticks did");
    }
    Ok(Tree::parse_all(&output))
}

fn read_replies(replies: &[Tree], checks: Checks) -> Result<Vec<Reply>, Halt> {
    let read = |group: &[Tree]| {
        let [Tree::Atom(answer), Tree::Atom(_), ticks, _, trusted, evidence @ ..] = group else {
            return Err(Halt::Refused(group[0].to_string()));
        };
        let is_conditional = trusted.items().get(1).is_none_or(|list| !list.items().is_empty());
        let answer = match answer.as_str() {
            "sat" if !is_conditional => Some(true),
            "unsat" => Some(false),
            _ => None,
        };
        let ticks = ticks.word(1).parse().unwrap_or(0);
        let mut reply = Reply { answer, ticks, model: None, core: None };
        match (answer, evidence) {
            (Some(true), [model, ..]) if model.word(0) != "error" => {
                reply.model = Some(model.clone())
            }
            (Some(false), [_, names, assumptions]) => {
                reply.core = Some((names.clone(), assumptions.clone()))
            }
            _ => {}
        }
        Ok(reply)
    };
    replies.chunks(if checks == Checks::All { 8 } else { 5 }).map(read).collect()
}
