//! The search for a proof by induction, with the lemmas that it needs.
//!
//! A conjecture is tried without induction, then by each scheme that its calls suggest. A subgoal that stays
//! stuck proposes further conjectures, which are proved in the same way down to a depth that grows in rounds.

mod goal;
mod hypotheses;
mod matching;
mod rewrite;
mod rules;
mod saturate;
mod schemes;
mod waterfall;

use bough_infer::Oracle;
pub(crate) use bough_infer::{Attempt, Lemma, Library, Order};
use bough_term::{TermId, Terms};
use bough_theory::Context;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::conjecture::{Alphabet, Conjecture};
use crate::lemmas::Discovery;
use crate::measures::classify;
use crate::program::Program;
use crate::testing::Tester;
pub(crate) use goal::Goal;

pub(crate) use rules::{Rules, is_simpler};

/// The ticks for one scheme with no lemma to find, in the first round.
const ATTEMPT_BUDGET: u64 = 60_000;
const MAX_DEPTH: u32 = 4;
const LAST_ROUND: u32 = 9;
/// The round before which the functions get their contracts.
const CONTRACT_ROUND: u32 = 1;

enum Status {
    Open,
    Proved(usize),
    Failed { depth: u32, lemmas: usize },
}

pub(crate) struct Prover {
    pub(crate) program: Program,
    pub(crate) library: Library,
    pub(crate) rules: Rules,
    pub(crate) oracle: Oracle,
    pub(crate) tester: Tester,
    pub(crate) alphabet: Alphabet,
    pub(crate) discovery: Discovery,
    /// The constants that attempts have made. They stand for any value.
    pub(crate) locals: FxHashSet<TermId>,
    statuses: FxHashMap<TermId, Status>,
    /// The effort at which the innermost attempt ends, and the ticks that count for no attempt.
    deadline: u64,
    pub(crate) shared_ticks: u64,
    pub(crate) round: u32,
    pub(crate) attempts: u64,
}

impl Prover {
    pub(crate) fn new(cx: &mut Context, mut program: Program) -> Self {
        Self {
            tester: classify(cx, &mut program),
            program,
            library: Library::default(),
            rules: Rules::default(),
            oracle: Oracle::new(cx),
            alphabet: Alphabet::default(),
            discovery: Discovery::default(),
            locals: FxHashSet::default(),
            statuses: FxHashMap::default(),
            deadline: u64::MAX,
            shared_ticks: 0,
            round: 0,
            attempts: 0,
        }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.round > LAST_ROUND
    }

    /// Takes a closed assertion as a lemma.
    pub(crate) fn assume(&mut self, terms: &mut Terms, axiom: TermId) {
        let lemma = self.library.assume(terms, axiom);
        self.add_rules(terms, lemma);
    }

    /// Goes on with the rounds until the meter stops. Gives the position of the claim in the library.
    pub(crate) fn search(&mut self, terms: &mut Terms, claim: &Conjecture) -> Option<usize> {
        while !self.is_finished() {
            if self.round == CONTRACT_ROUND && !self.infer_contracts(terms, claim) {
                return None;
            }
            let found = self.prove(terms, claim, self.round.min(MAX_DEPTH));
            if found.is_some() || terms.meter().poll().is_err() {
                return found;
            }
            self.round += 1;
            self.statuses.retain(|_, status| matches!(status, Status::Proved(_)));
        }
        None
    }

    fn has_time(&self, terms: &Terms) -> bool {
        terms.meter().poll().is_ok() && terms.meter().ticks() - self.shared_ticks < self.deadline
    }

    pub(crate) fn is_proved(&self, conjecture: &Conjecture) -> bool {
        matches!(self.statuses.get(&conjecture.formula), Some(Status::Proved(_)))
    }

    /// Proves a conjecture with lemmas nested at most `depth` deep, and gives its position in the library.
    pub(crate) fn prove(
        &mut self,
        terms: &mut Terms,
        conjecture: &Conjecture,
        depth: u32,
    ) -> Option<usize> {
        let known = self.library.lemmas().len();
        let last_depth = match self.statuses.get(&conjecture.formula) {
            Some(&Status::Proved(lemma)) => return Some(lemma),
            Some(Status::Open) => return None,
            Some(&Status::Failed { depth: tried, lemmas }) if tried >= depth => {
                if lemmas == known {
                    return None;
                }
                0
            }
            _ => depth,
        };
        let before = self.statuses.insert(conjecture.formula, Status::Open);
        let mut depths = vec![0, last_depth];
        depths.dedup();
        let found = depths.into_iter().find_map(|depth| self.try_schemes(terms, conjecture, depth));
        let (is_proved, round) = (found.is_some(), self.round);
        tracing::debug!(is_proved, round, depth, "conjecture {}", terms.text(conjecture.formula));
        let status = match (found, before) {
            (Some(lemma), _) => Some(Status::Proved(lemma)),
            (_, before) if !self.has_time(terms) => before,
            _ => Some(Status::Failed { depth, lemmas: self.library.lemmas().len() }),
        };
        self.statuses.remove(&conjecture.formula);
        self.statuses.extend(status.map(|status| (conjecture.formula, status)));
        found
    }

    fn try_schemes(
        &mut self,
        terms: &mut Terms,
        conjecture: &Conjecture,
        depth: u32,
    ) -> Option<usize> {
        let budget = ATTEMPT_BUDGET << (3 * depth + self.round.saturating_sub(MAX_DEPTH)).min(40);
        for scheme in self.schemes(terms, conjecture, depth == 0 && self.round > 0) {
            if !self.has_time(terms) {
                break;
            }
            self.attempts += 1;
            let mut attempt = Attempt::new(terms, conjecture);
            self.locals.extend(attempt.counterexample());
            let outer = self.deadline;
            self.deadline = outer.min(terms.meter().ticks() - self.shared_ticks + budget);
            let is_refuted = self.run_scheme(terms, &mut attempt, scheme, depth);
            self.deadline = outer;
            if is_refuted && let Some(lemma) = self.admit(terms, attempt) {
                return Some(lemma);
            }
        }
        None
    }

    /// Makes the attempt's conjecture a lemma and a rule, if the kernel agrees.
    pub(crate) fn admit(&mut self, terms: &mut Terms, attempt: Attempt) -> Option<usize> {
        let lemma = self.library.admit(terms, &mut self.oracle, attempt)?;
        self.add_rules(terms, lemma);
        Some(lemma)
    }
}
