//! Answers a query in rounds of search, which can be paused for the strategies.
//!
//! A theory may assume literals of its own in a round. If the round fails only under those, it settles
//! nothing: the theory loosens them, and the next round begins.

use bough_eval::Model;
use bough_rewrite::{BrokenSymmetry, symmetry_breakers};
use bough_sat::{Lit, Outcome};
use bough_term::{SortId, TermId, Terms};
use bough_theory::{Answer, Cause, Knob, Lemma, Premise, Reason, Request, Rule, Technique};
use rustc_hash::FxHashSet;

use crate::engine::{Search, slots};
use crate::{AssertionId, Solver};

/// What the last query found, besides its answer.
#[derive(Default)]
pub struct Results {
    /// The checked model, after `sat`.
    pub model: Option<Model>,
    /// The latest model that failed its check. It need not satisfy anything.
    pub candidate: Option<Model>,
    /// The tracked assertions that the refutation used.
    pub core: Vec<AssertionId>,
    /// The assumptions that the refutation used.
    pub failed: Vec<TermId>,
    /// Uninterpreted sorts, one of which has at most this many values in every model of the query.
    pub small_sorts: Option<(Vec<SortId>, u32)>,
    /// Whether the search itself has refuted the query.
    pub(crate) is_logged: bool,
    /// The clauses that broke the query's symmetry.
    pub symmetry: BrokenSymmetry,
}

/// The state of the query under way. A new query starts with a new one.
#[derive(Default)]
pub(crate) struct QueryState {
    /// The user's assumptions as given.
    pub(crate) assumptions: Vec<TermId>,
    /// The literals that switch on the tracked assertions, and then those of the assumptions.
    pub(crate) assumed: Vec<Lit>,
    /// The tick at which it began, and whether it has a scope of its own.
    started: u64,
    has_scope: bool,
    /// The round under way, if the search is paused in one.
    round: Option<Round>,
    /// The tick from which a final check pauses the search.
    pub(crate) pause_at: u64,
    /// Why the last final check ended the search.
    pub(crate) halt: Option<Halt>,
    /// What the theories have asked for since it was last acted on.
    pub(crate) wants_new_round: bool,
    pub(crate) wants_all_decided: bool,
    /// Why a theory cannot vouch for the current assignment.
    pub(crate) gave_up: Option<(Cause, String)>,
}

/// Why a final check stopped the SAT core, unless it was for a new round or the meter.
pub(crate) enum Halt {
    Pause,
    GiveUp(Reason),
}

/// The literals that a round assumes, and which theory proposed which formulas among them.
struct Round {
    assumed: Vec<Lit>,
    proposals: Vec<(usize, Vec<TermId>)>,
}

/// How far a search has come.
pub enum Progress {
    /// It has its answer.
    Done(Answer),
    /// It has reached a final check after the tick at which it was to pause.
    Paused,
    /// It has given up at a final check, but can go on if it gets a lemma.
    Stuck(Reason),
}

impl Solver {
    /// Decides the assertions together with these closed formulas, by the search alone.
    pub fn check(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Answer {
        let progress = match self.begin(terms, assumptions) {
            Ok(()) => self.resume(terms, u64::MAX),
            Err(reason) => Progress::Stuck(reason),
        };
        let answer = match progress {
            Progress::Done(answer) => answer,
            Progress::Stuck(reason) => Answer::Unknown(reason),
            Progress::Paused => unreachable!("no tick count reaches the pause"),
        };
        self.end(terms, answer)
    }

    /// Begins a query. [`Solver::resume`] then searches, and [`Solver::end`] must follow even if this fails.
    pub fn begin(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Result<(), Reason> {
        self.close_query_scope(terms);
        self.engine.results = Results::default();
        self.engine.query = QueryState { started: terms.meter().ticks(), ..QueryState::default() };
        self.accept_definitions(terms)
            .map_err(|refusal| Reason::Incomplete(Cause::Recursion, refusal))?;
        self.flush(terms).map_err(Reason::Stopped)?;
        // A new compound assumption gets a scope of its own, or every later query would pay for it.
        let is_new_compound = |&assumption: &TermId| {
            let atom = terms.strip_not(assumption).0;
            !terms.args(atom).is_empty() && !self.engine.hub.entries.contains(atom)
        };
        // The log of a side question must last through its later queries, and so must one for interpolants.
        let settings = self.settings();
        let keeps_log = settings.for_interpolants || settings.for_proofs && settings.depth > 0;
        let has_new_compound = !keeps_log && assumptions.iter().any(is_new_compound);
        self.engine.query.started = terms.meter().ticks();
        let symmetry = self.break_symmetry(terms, assumptions);
        let (sat, mut search) = (&mut self.sat, Search { engine: &mut self.engine, terms });
        if has_new_compound || !symmetry.clauses.is_empty() {
            search.engine.query.has_scope = true;
            search.push(sat);
        }
        for &breaker in &symmetry.clauses {
            let clause = search.engine.services.simplifier.simplify_fully(search.terms, breaker);
            let lemma = Lemma::new(
                Rule::CombineSymmetry.from_premises(vec![Premise::Breaker(breaker)]),
                &[clause],
            );
            search.engine.hub.requests.push(Request::Lemma(lemma));
        }
        search.engine.results.symmetry = symmetry;
        let mut assumed: Vec<Lit> = self.tracked.iter().map(|&(_, switch)| switch).collect();
        for &assumption in assumptions {
            let simple = search.engine.services.simplifier.simplify(search.terms, assumption);
            assumed.push(search.literal(sat, simple.map_err(Reason::Stopped)?));
        }
        search.engine.query.assumptions = assumptions.to_vec();
        search.engine.query.assumed = assumed;
        search.engine.hub.schedule.start_query(search.terms.meter().ticks());
        for slot in 0..search.engine.theories.len() {
            search.ask(sat, slot, |theory, cx| theory.start_query(cx));
        }
        Ok(())
    }

    /// Ends the query with this answer, and gives the answer to report.
    pub fn end(&mut self, terms: &mut Terms, answer: Answer) -> Answer {
        self.last_effort = Some(terms.meter().ticks() - self.engine.query.started);
        self.has_query_scope = self.engine.query.has_scope;
        if answer != Answer::Unsat || !self.settings().for_proofs {
            self.close_query_scope(terms);
        }
        let assumptions = std::mem::take(&mut self.engine.query).assumptions;
        if answer == Answer::Sat && self.settings().depth == 0 {
            let axioms = self.axioms(terms, &assumptions);
            // Only the library can hand elements in. A model with a finite universe might lack one.
            if axioms.iter().any(|&axiom| terms.has_quantifier(axiom))
                && axioms.iter().any(|&axiom| terms.mentions_element(axiom))
            {
                let detail = "quantifiers beside the elements of an earlier model";
                return self.withdraw_model(Reason::Incomplete(Cause::SortSize, detail.into()));
            }
        }
        answer
    }

    /// Closes the scope of the last query, if it had one. After a refutation it stays open for the proof, until
    /// the assertions next change.
    #[inline]
    pub(crate) fn close_query_scope(&mut self, terms: &mut Terms) {
        if std::mem::take(&mut self.has_query_scope) {
            Search { engine: &mut self.engine, terms }.pop(&mut self.sat);
        }
    }

    /// Clauses for this query alone. Looking for them takes passes over all assertions, which a stream of easy
    /// queries cannot afford.
    fn break_symmetry(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> BrokenSymmetry {
        // A definition is an axiom too, and may tell apart what the assertions do not.
        let is_sound = assumptions.is_empty()
            && self.tracked.is_empty()
            && terms.defined_functions().is_empty();
        let is_worthwhile = self
            .last_effort
            .is_none_or(|ticks| ticks > self.settings().tuning.get(Knob::HardQuery));
        if !is_sound || !is_worthwhile || !self.settings().allows(Technique::Symmetry) {
            return BrokenSymmetry::default();
        }
        let assertions = self.assertions().to_vec();
        self.context(terms).run(Technique::Symmetry, None, |cx| {
            let wants_keys = cx.wants_proofs();
            symmetry_breakers(cx.terms, &assertions, wants_keys)
        })
    }

    /// Searches on from where it stands, until the first final check after the tick `pause_at` at the latest.
    pub fn resume(&mut self, terms: &mut Terms, pause_at: u64) -> Progress {
        let (sat, mut search) = (&mut self.sat, Search { engine: &mut self.engine, terms });
        search.engine.query.pause_at = pause_at;
        loop {
            let round = match search.engine.query.round.take() {
                Some(paused) => {
                    search.serve_requests(sat);
                    paused
                }
                None => search.start_round(sat),
            };
            match sat.resume(&mut search, &round.assumed) {
                Outcome::Sat => return Progress::Done(Answer::Sat),
                Outcome::Stopped => {
                    if let Err(stop) = search.terms.meter().poll() {
                        return Progress::Done(Answer::Unknown(Reason::Stopped(stop)));
                    }
                    let Some(halt) = search.engine.query.halt.take() else { continue };
                    search.engine.query.round = Some(round);
                    return match halt {
                        Halt::Pause => Progress::Paused,
                        Halt::GiveUp(reason) => Progress::Stuck(reason),
                    };
                }
                Outcome::Unsat => {
                    let failed: FxHashSet<Lit> = sat.failed_assumptions().iter().copied().collect();
                    match search.loosen(sat, round, &failed) {
                        Ok(true) => {}
                        Ok(false) => return Progress::Done(self.conclude_unsat(&failed)),
                        Err(reason) => return Progress::Done(Answer::Unknown(reason)),
                    }
                }
            }
        }
    }

    /// The answer to a refutation that used these literals of the user's, and none of a theory's.
    fn conclude_unsat(&mut self, failed: &FxHashSet<Lit>) -> Answer {
        if *self.engine.registry.names_elements {
            let detail = "the refutation may assume that an uninterpreted sort is large";
            return Answer::Unknown(Reason::Incomplete(Cause::SortSize, detail.into()));
        }
        let (query, results) = (&self.engine.query, &mut self.engine.results);
        results.is_logged = true;
        let used = self.tracked.iter().filter(|(_, switch)| failed.contains(switch));
        results.core = used.map(|&(id, _)| id).collect();
        for (&formula, lit) in query.assumptions.iter().zip(&query.assumed[self.tracked.len()..]) {
            if failed.contains(lit) {
                results.failed.push(formula);
            }
        }
        Answer::Unsat
    }

    /// Takes a model from outside the search if it satisfies the goals, and says whether it did.
    pub fn offer_model(&mut self, terms: &mut Terms, mut model: Model) -> bool {
        let mut search = Search { engine: &mut self.engine, terms };
        if search.check_goals(&mut model) != Ok(true) {
            // It may be a model of the rewritten goals, which lack the symbols that preprocessing replaced.
            search.enter_eliminated(&mut model);
            if search.check_goals(&mut model) != Ok(true) {
                return false;
            }
        }
        self.engine.results.model = Some(model);
        true
    }

    /// Makes the model of the last query a mere candidate, and gives the answer for that.
    pub fn withdraw_model(&mut self, reason: Reason) -> Answer {
        self.engine.results.candidate = self.engine.results.model.take();
        Answer::Unknown(reason)
    }
}

impl Search<'_> {
    fn start_round(&mut self, sat: &mut bough_sat::Solver) -> Round {
        sat.return_to_base(self);
        self.engine.counters.rounds += 1;
        self.serve_requests(sat);
        // This round is the new one that any request so far has asked for.
        self.engine.query.wants_new_round = false;
        let mut round = Round { assumed: self.engine.query.assumed.clone(), proposals: Vec::new() };
        for slot in slots(self.engine.active) {
            let mut formulas = Vec::new();
            self.ask(sat, slot, |theory, cx| theory.assumptions(cx, &mut formulas));
            round.assumed.extend(formulas.iter().map(|&formula| self.literal(sat, formula)));
            round.proposals.push((slot, formulas));
        }
        self.serve_requests(sat);
        let engine = &mut *self.engine;
        engine.relevancy.restart(&mut engine.hub, self.terms, sat, &engine.query.assumed);
        tracing::info!(
            assumptions = round.assumed.len(),
            ticks = self.terms.meter().ticks(),
            "round"
        );
        round
    }

    /// Hands the theories those of their assumptions that a refutation used. Says whether there were any.
    fn loosen(
        &mut self,
        sat: &mut bough_sat::Solver,
        round: Round,
        failed: &FxHashSet<Lit>,
    ) -> Result<bool, Reason> {
        let mut blamed = round.proposals;
        for (_, formulas) in &mut blamed {
            formulas.retain(|&formula| failed.contains(&self.literal(sat, formula)));
        }
        blamed.retain(|(_, formulas)| !formulas.is_empty());
        if blamed.is_empty() {
            return Ok(false);
        }
        sat.return_to_base(self);
        let known = self.engine.results.small_sorts.clone();
        for (slot, formulas) in &blamed {
            let verdict = self.ask(sat, *slot, |theory, cx| theory.failed(cx, formulas));
            self.serve_requests(sat);
            if blamed.len() > 1 {
                // What a theory concludes from its failed assumptions rests on the others' too.
                self.engine.results.small_sorts.clone_from(&known);
            }
            verdict?;
        }
        Ok(true)
    }
}
