//! Answers a query in rounds of search. A round that fails only under a theory's own assumptions
//! settles nothing: the theory loosens them, and the next round begins.

use bough_rewrite::symmetry_breakers;
use bough_sat::{Lit, Outcome};
use bough_term::{TermId, Terms};
use bough_theory::{Answer, Lemma, Reason, Request};
use rustc_hash::FxHashSet;

use crate::Solver;
use crate::engine::{Search, slots};

/// The ticks above which the next query is expected to be hard too.
const HARD_QUERY: u64 = 2_000_000;

impl Solver {
    /// Looks for a refutation, or for a model of the assertions and the assumptions.
    pub(crate) fn search(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Answer {
        self.forget_results();
        if let Err(cause) = self.accept_definitions(terms) {
            return Answer::Unknown(Reason::Incomplete(cause));
        }
        if let Err(stop) = self.flush(terms) {
            return Answer::Unknown(Reason::Stopped(stop));
        }
        // A new compound assumption gets a scope of its own, or every later query would pay for it.
        let is_new_compound = |&assumption: &TermId| {
            let atom = terms.strip_not(assumption).0;
            !terms.args(atom).is_empty() && !self.engine.hub.entries.contains(atom)
        };
        let has_new_compound = self.proof().is_none() && assumptions.iter().any(is_new_compound);
        let (started, breakers) =
            (terms.meter().ticks(), self.symmetry_breakers(terms, assumptions));
        let scoped = has_new_compound || !breakers.is_empty();
        if scoped {
            let mut search = Search { engine: &mut self.engine, terms };
            search.push(&mut self.sat);
            for &breaker in &breakers {
                let clause =
                    search.engine.services.simplifier.simplify_fully(search.terms, breaker);
                search
                    .engine
                    .hub
                    .requests
                    .push(Request::Lemma(Lemma::new("combine.symmetry", &[clause])));
            }
        }
        let assertions = self.engine.goals.len();
        self.engine.goals.extend_from_slice(assumptions);
        let budget = self.solo_ticks();
        let answer =
            terms.meter().clone().with_budget(budget, || self.run_rounds(terms, assumptions));
        let answer = answer.unwrap_or_else(Answer::Unknown);
        self.engine.goals.truncate(assertions);
        self.last_effort = Some(terms.meter().ticks() - started);
        if scoped {
            Search { engine: &mut self.engine, terms }.pop(&mut self.sat);
        }
        match answer {
            // A theory that was cut short may have given up for what looks like a reason of its own.
            Answer::Unknown(_)
                if terms.meter().ticks() - started > budget && terms.meter().poll().is_ok() =>
            {
                self.race(terms, assumptions, &breakers)
            }
            Answer::Unknown(Reason::Incomplete(_)) => {
                self.try_small_universes(terms, assumptions).unwrap_or(answer)
            }
            _ => answer,
        }
    }

    /// Clauses for this query alone. Looking for them takes passes over all assertions, which a stream of easy
    /// queries cannot afford.
    fn symmetry_breakers(&self, terms: &mut Terms, assumptions: &[TermId]) -> Vec<TermId> {
        // A definition is an axiom too, and may tell apart what the assertions do not.
        let is_allowed = assumptions.is_empty()
            && self.tracked.is_empty()
            && self.proof().is_none()
            && terms.defined_functions().is_empty();
        let is_worthwhile =
            self.breaks_symmetry && self.last_effort.is_none_or(|ticks| ticks > HARD_QUERY);
        if is_allowed && is_worthwhile {
            symmetry_breakers(terms, &self.engine.goals)
        } else {
            Vec::new()
        }
    }

    fn run_rounds(&mut self, terms: &mut Terms, assumptions: &[TermId]) -> Result<Answer, Reason> {
        let (sat, mut search) = (&mut self.sat, Search { engine: &mut self.engine, terms });
        let mut given: Vec<Lit> = self.tracked.iter().map(|&(_, switch)| switch).collect();
        for &assumption in assumptions {
            let simple = search
                .engine
                .services
                .simplifier
                .simplify(search.terms, assumption)
                .map_err(Reason::Stopped)?;
            given.push(search.literal(sat, simple));
        }
        search.engine.assumed.clone_from(&given);
        search.engine.hub.small_sorts = None;
        for slot in 0..search.engine.theories.len() {
            search.ask(sat, slot, |theory, cx| theory.start_query(cx));
        }
        loop {
            search.engine.counters.rounds += 1;
            search.engine.hub.new_round = false;
            search.engine.stop_reason = None;
            search.serve_requests(sat);
            let mut all = given.clone();
            let mut proposed: Vec<(usize, Vec<TermId>)> = Vec::new();
            for slot in slots(search.engine.active) {
                let mut formulas = Vec::new();
                search.ask(sat, slot, |theory, cx| theory.assumptions(cx, &mut formulas));
                all.extend(formulas.iter().map(|&formula| search.literal(sat, formula)));
                proposed.push((slot, formulas));
            }
            search.serve_requests(sat);
            search.reset_relevancy(sat);
            match sat.solve(&mut search, &all) {
                Outcome::Sat => return Ok(Answer::Sat),
                Outcome::Stopped => {
                    search.terms.meter().poll().map_err(Reason::Stopped)?;
                    search.engine.stop_reason.take().map_or(Ok(()), Err)?;
                    sat.return_to_base(&mut search);
                }
                Outcome::Unsat => {
                    let failed: FxHashSet<Lit> = sat.failed_assumptions().iter().copied().collect();
                    for (_, formulas) in &mut proposed {
                        formulas.retain(|&formula| failed.contains(&search.literal(sat, formula)));
                    }
                    proposed.retain(|(_, formulas)| !formulas.is_empty());
                    if proposed.is_empty() {
                        if search.engine.first_element.is_some() {
                            return Err(Reason::Incomplete(
                                "the refutation may assume that an uninterpreted sort is large"
                                    .to_owned(),
                            ));
                        }
                        self.core = self
                            .tracked
                            .iter()
                            .filter(|(_, switch)| failed.contains(switch))
                            .map(|&(id, _)| id)
                            .collect();
                        let assumed = assumptions.iter().zip(&given[self.tracked.len()..]);
                        self.failed = assumed
                            .filter(|(_, lit)| failed.contains(lit))
                            .map(|(&formula, _)| formula)
                            .collect();
                        return Ok(Answer::Unsat);
                    }
                    sat.return_to_base(&mut search);
                    let is_alone = proposed.len() == 1;
                    for (slot, formulas) in proposed {
                        let known = search.engine.hub.small_sorts.clone();
                        let verdict =
                            search.ask(sat, slot, |theory, cx| theory.failed(cx, &formulas));
                        if !is_alone {
                            // What a theory concludes from its failed assumptions rests on the others' too.
                            search.engine.hub.small_sorts = known;
                        }
                        search.serve_requests(sat);
                        verdict?;
                    }
                }
            }
        }
    }
}
