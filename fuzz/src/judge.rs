//! Runs one script on Bough and its peers, and decides whether Bough is at fault.
//!
//! Peers see a script between `push` and `pop`, which is several times cheaper for them than `reset`.
//! Whatever that does not confirm is asked again after a `reset`, so only a clean run can accuse Bough.

use std::time::Duration;
use std::{fmt, io};

use crate::process::{Outcome, Process};
use crate::script::{core_script, has_quantifier, is_check, is_recursive_definition, levels};
use crate::tree::{Tree, lines};
use crate::{enumerate, folds, mutants};

/// How the reason for `unknown` starts if a proof has a gap.
pub const UNPROVED: &str = "no proof was found";
/// Recursive functions and quantifiers make a check undecidable, so such scripts get this fraction of the time.
const UNDECIDABLE_TIME_DIVISOR: u32 = 40;
/// Peers slow down as popped scripts leave traces, so they are reset this often.
const SCRIPTS_BETWEEN_RESETS: u64 = 50;
/// What Bough is asked after every check. Those that do not apply give an error.
const QUERIES: &str =
    "(get-info :reason-unknown)(get-model)(get-unsat-core)(get-unsat-assumptions)\n";

/// The ways in which Bough can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A peer, a twin or a known model contradicts an answer.
    Disagreement,
    /// A peer finds a model of an unsat core.
    BadCore,
    /// An interpolant has a symbol that is not shared, or a judge refutes one of its implications.
    BadInterpolant,
    /// Small values refute a fact that was inferred of a fold.
    FalseFact,
    /// A lemma has a counterexample.
    FalseLemma,
    /// A printed model cannot be read, or a model falsifies what it must satisfy.
    BadModel,
    /// Renaming changes an answer or a tick count.
    Unstable,
    /// A step of a refutation got no proof. The step may be false, or the prover too weak.
    Unproved,
    /// A panic, a rejected model or a rejected proof.
    InternalError,
    /// A datatype that cannot exist is accepted.
    ImpossibleSort,
    /// The process ended.
    Crash,
    /// The process ignored its time limit, or filled the memory within a limit in ticks.
    Hang,
    /// An error reply to a script that a peer accepts.
    Refusal,
    /// A failed `get-model` after `sat`, or a failed core query after `unsat`.
    FailedQuery,
    /// `unknown` on a decidable script.
    Unknown,
}

/// A failure and what was seen.
pub struct Fault {
    pub kind: Kind,
    pub detail: String,
}

/// Counts of Bough's answers.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    sat: u64,
    unsat: u64,
    unknown: u64,
    confirmed: u64,
    cores: u64,
    facts: u64,
}

/// The solvers under comparison.
pub struct Judge {
    solver: Process,
    peers: Vec<Process>,
    all_peers: bool,
    timeout: Duration,
    scripts: u64,
    /// An `unknown` whose reason contains one of these is no fault.
    pub excuses: Vec<String>,
    pub tally: Tally,
}

/// Bough's replies to one check and its `QUERIES`.
struct Check<'a> {
    answer: Option<bool>,
    reason: &'a Tree,
    model: &'a Tree,
    core: &'a Tree,
    failed_assumptions: &'a Tree,
}

/// For each check, whether it is satisfiable, if the solver decided it.
type Answers = Vec<Option<bool>>;

impl Fault {
    /// Whether this is the same fault as `other`, as far as can be told. An edit can make a script wrong
    /// in new ways, so a refusal must keep its cause.
    pub fn resembles(&self, other: &Fault) -> bool {
        self.kind == other.kind && (self.kind != Kind::Refusal || self.cause() == other.cause())
    }

    /// The text of an error reply after its position.
    fn cause(&self) -> Option<&str> {
        self.detail.split_once(": ").map(|(_, cause)| cause)
    }
}

impl Judge {
    pub fn new(solver: Process, peers: Vec<Process>, all_peers: bool, timeout: Duration) -> Judge {
        Judge {
            solver,
            peers,
            all_peers,
            timeout,
            scripts: 0,
            excuses: Vec::new(),
            tally: Tally::default(),
        }
    }

    /// The first fault that `commands` show, if any.
    pub fn judge(&mut self, commands: &[Tree]) -> io::Result<Option<Fault>> {
        let fault =
            |kind, detail: &dyn fmt::Display| Ok(Some(Fault { kind, detail: detail.to_string() }));
        self.scripts += 1;
        let decidable = !commands.iter().any(|command| {
            is_recursive_definition(command)
                || has_quantifier(command)
                || command.to_string() == crate::theories::nonlinear::MARK
        });
        let limit = if decidable || mutants::is_mutant(commands) {
            self.timeout
        } else {
            self.timeout / UNDECIDABLE_TIME_DIVISOR
        };
        let mut text =
            format!("(reset)(set-option :produce-unsat-cores true){}", time_limit(limit));
        for command in commands {
            text += &format!("{command}\n{}", if is_check(command) { QUERIES } else { "" });
        }
        // No procedure is known that ends on all word equations with lengths.
        let has_words = text.contains("(str.") || text.contains("(seq.");
        let output = match self.solver.exchange(&text, patience(commands, limit))? {
            Outcome::Replied(output) => output,
            Outcome::Died => return fault(Kind::Crash, &"the process ended"),
            Outcome::Hung => return fault(Kind::Hang, &"no reply"),
        };
        if let Some(line) = output.lines().find(|line| line.contains("internal error")) {
            return fault(Kind::InternalError, &line);
        }
        let mut replies = Tree::parse_all(&output);
        let report = replies.pop_if(|reply| reply.word(0) == ":folds");
        let facts = report.as_ref().map(folds::facts).unwrap_or_default();
        self.tally.facts += facts.len() as u64;
        if let Some(refutation) = folds::refute(commands, &facts) {
            return fault(Kind::FalseFact, &refutation);
        }
        let checks = match read_checks(&replies) {
            Ok(checks) => checks,
            Err(reply) if reply.to_string().contains("the :post-cond of") => return Ok(None),
            Err(_) if !self.peers.is_empty() && self.ask_afresh(0, commands, limit)?.is_none() => {
                return Ok(None);
            }
            Err(reply) if self.is_excused(reply) => return Ok(None),
            Err(reply) => return fault(Kind::Refusal, reply),
        };
        for check in &checks {
            let is_excused = self.is_excused(check.reason)
                || has_words && check.reason.to_string().contains("timeout");
            let (count, queries) = match check.answer {
                Some(true) => (&mut self.tally.sat, vec![check.model]),
                Some(false) => (&mut self.tally.unsat, vec![check.core, check.failed_assumptions]),
                None if decidable && !is_excused => return fault(Kind::Unknown, check.reason),
                None => (&mut self.tally.unknown, Vec::new()),
            };
            *count += 1;
            if let Some(error) = queries.into_iter().find(|reply| is_failure(reply)) {
                return fault(Kind::FailedQuery, error);
            }
        }
        let ours: Answers = checks.iter().map(|check| check.answer).collect();
        if enumerate::lacks_peer(commands)
            || folds::asks_for_facts(commands)
            || mutants::is_mutant(commands)
        {
            let commands = &mutants::without_axiom(commands);
            let mut refuted = (0..ours.len()).filter(|&index| ours[index] == Some(false));
            let model = refuted.find_map(|index| {
                enumerate::find_model(commands, index)
                    .or_else(|| enumerate::sample_model(commands, index))
            });
            return model.map_or(Ok(None), |model| {
                fault(Kind::Disagreement, &format!("an unsat check has the model {model}"))
            });
        }
        let (confirmed, objection) = self.compare(commands, &ours, limit)?;
        self.tally.confirmed += confirmed;
        if let Some(objection) = objection {
            return fault(Kind::Disagreement, &objection);
        }
        for (index, check) in
            checks.iter().enumerate().filter(|(_, check)| check.answer == Some(false))
        {
            let Some(core) = core_script(commands, index, check.core, check.failed_assumptions)
            else {
                continue;
            };
            let (confirmed, objection) = self.compare(&core, &[Some(false)], limit)?;
            self.tally.cores += confirmed;
            if objection.is_some() {
                let detail = format!(
                    "check {} has the core {} {}",
                    index + 1,
                    check.core,
                    check.failed_assumptions
                );
                return fault(Kind::BadCore, &detail);
            }
        }
        Ok(None)
    }

    fn is_excused(&self, reason: &Tree) -> bool {
        // The self-checks look for gaps in proofs.
        reason.to_string().contains(UNPROVED)
            || self.excuses.iter().any(|excuse| reason.to_string().contains(excuse))
    }

    /// How many of `ours` a peer confirms, and an objection to one that no peer confirms.
    fn compare(
        &mut self,
        commands: &[Tree],
        ours: &[Option<bool>],
        limit: Duration,
    ) -> io::Result<(u64, Option<String>)> {
        let mut open: Vec<usize> = (0..ours.len()).filter(|&index| ours[index].is_some()).collect();
        let decided = open.len();
        let mut objections = vec![None; ours.len()];
        for peer in 0..self.peers.len() {
            if decided == 0 || open.is_empty() && !self.all_peers {
                break;
            }
            let opposes = |theirs: &Answers, index: usize| {
                ours[index].is_some_and(|answer| theirs.get(index) == Some(&Some(!answer)))
            };
            let reset =
                if self.scripts.is_multiple_of(SCRIPTS_BETWEEN_RESETS) { "(reset)" } else { "" };
            let mut theirs = self.ask(peer, [reset, "(push 1)"], commands, limit)?;
            if theirs
                .as_ref()
                .is_none_or(|theirs| (0..ours.len()).any(|index| opposes(theirs, index)))
            {
                theirs = self.ask_afresh(peer, commands, limit)?;
            }
            let Some(theirs) = theirs else { continue };
            open.retain(|&index| theirs.get(index) != Some(&ours[index]));
            for index in (0..ours.len()).filter(|&index| opposes(&theirs, index)) {
                objections[index] = Some(peer);
            }
        }
        let disputed = (0..ours.len()).filter(|index| self.all_peers || open.contains(index));
        let objection = disputed.filter_map(|index| Some((index, objections[index]?))).next().map(
            |(index, peer)| {
                let answer = if ours[index] == Some(true) { "sat" } else { "unsat" };
                format!(
                    "check {} is {answer} for us, but not for {}",
                    index + 1,
                    self.peers[peer].name()
                )
            },
        );
        Ok(((decided - open.len()) as u64, objection))
    }

    fn ask_afresh(
        &mut self,
        peer: usize,
        commands: &[Tree],
        limit: Duration,
    ) -> io::Result<Option<Answers>> {
        self.ask(peer, ["(reset)", "(push 1)"], commands, limit)
    }

    /// A peer's answers, or `None` if it reports an error. One that dies or hangs has no answers.
    fn ask(
        &mut self,
        peer: usize,
        opening: [&str; 2],
        commands: &[Tree],
        limit: Duration,
    ) -> io::Result<Option<Answers>> {
        let shared = commands
            .iter()
            .filter(|command| !matches!(command.word(0), "set-option" | "set-logic"));
        let shared: Vec<Tree> = shared.map(standard_form).collect();
        let depth = commands.iter().fold(1, |depth: usize, command| match command.word(0) {
            "push" => depth + levels(command),
            "pop" => depth.saturating_sub(levels(command)),
            _ => depth,
        });
        let text = format!(
            "{}{}{}{}(pop {depth})",
            opening[0],
            time_limit(limit),
            opening[1],
            lines(&shared)
        );
        let Outcome::Replied(output) =
            self.peers[peer].exchange(&text, patience(commands, limit))?
        else {
            return Ok(Some(Vec::new()));
        };
        Ok(output.lines().map(read_answer).collect())
    }
}

/// Whether a reply is an error, other than the one for a value that is too large to print.
fn is_failure(reply: &Tree) -> bool {
    reply.word(0) == "error" && !reply.word(1).contains("too many to print")
}

/// A catamorphism as a plain recursive function. Its postcondition must follow from that.
fn standard_form(command: &Tree) -> Tree {
    match command.items() {
        [_, definition @ ..] if command.word(0) == "define-catamorphism" => {
            let head = Tree::Atom("define-fun-rec".into());
            Tree::List([head].into_iter().chain(definition.iter().take(4).cloned()).collect())
        }
        _ => command.clone(),
    }
}

fn time_limit(limit: Duration) -> String {
    format!("(set-option :timeout {})", limit.as_millis().max(1))
}

fn patience(commands: &[Tree], limit: Duration) -> Duration {
    limit * commands.iter().filter(|command| is_check(command)).count() as u32
        + Duration::from_secs(3)
}

fn read_answer(line: &str) -> Option<Option<bool>> {
    match line {
        "sat" => Some(Some(true)),
        "unsat" => Some(Some(false)),
        "unknown" => Some(None),
        _ => None,
    }
}

/// Groups the replies by check, or gives the first that is out of place.
fn read_checks(replies: &[Tree]) -> Result<Vec<Check<'_>>, &Tree> {
    let groups = replies.chunks(5).map(|group| match group {
        [answer, reason, model, core, failed_assumptions] => {
            let answer = read_answer(&answer.to_string()).ok_or(answer)?;
            Ok(Check { answer, reason, model, core, failed_assumptions })
        }
        _ => Err(&group[0]),
    });
    groups.collect()
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Tally { sat, unsat, unknown, confirmed, cores, facts } = self;
        write!(
            f,
            "{sat} sat, {unsat} unsat, {unknown} unknown; peers confirmed {confirmed} answers and {cores} cores; {facts} facts were tested"
        )
    }
}
