//! The final check of a complete assignment. It is accepted only with a model that satisfies the user's own
//! assertions, whatever the theories believe.

use std::ops::ControlFlow::{self, Break, Continue};

use bough_eval::{Model, Stuck};
use bough_sat::{Solver as Sat, Verdict};
use bough_theory::{Cause, Context, Knob, Reason, Theory};

use crate::engine::{Engine, Search, slots};
use crate::query::Halt;

impl Search<'_> {
    pub(crate) fn run_final_check(&mut self, sat: &mut Sat) -> Verdict {
        let query = &mut self.engine.query;
        if self.terms.meter().ticks() >= query.pause_at && !query.wants_new_round {
            query.halt = Some(Halt::Pause);
            return Verdict::Stop;
        }
        query.gave_up = None;
        self.engine.counters.final_checks += 1;
        match self.stages(sat) {
            Break(verdict) => verdict,
            Continue(failure) => {
                let reason = match self.engine.query.gave_up.take() {
                    Some((cause, detail)) => Reason::Incomplete(cause, detail),
                    None => failure,
                };
                self.engine.query.halt = Some(Halt::GiveUp(reason));
                Verdict::Stop
            }
        }
    }

    /// Runs the stages of the final check, and breaks as soon as one accepts the model or adds a lemma.
    /// If none does, gives the reason that there is no model.
    fn stages(&mut self, sat: &mut Sat) -> ControlFlow<Verdict, Reason> {
        self.ask_all(sat, |theory, cx| theory.final_check(cx))?;
        for slot in slots(self.engine.active) {
            self.fetch_early_values(sat, slot);
            self.ask(sat, slot, |theory, cx| theory.prepare_model(cx));
            self.flush_lemmas(sat)?;
        }
        self.engine.counters.candidate_models += 1;
        if self.assemble(sat, &Default::default()).is_none() {
            self.flush_lemmas(sat)?;
            let detail = "a value would have to contain itself";
            return Continue(Reason::Incomplete(Cause::NoModel, detail.into()));
        }
        self.ask_all(sat, |theory, cx| theory.revise_values(cx))?;
        let mut model = self.reconcile(sat);
        self.flush_lemmas(sat)?;
        let flow = self.try_model(sat, &mut model);
        if let Break(Verdict::Accept) = flow {
            self.engine.results.model = Some(model);
        } else {
            self.engine.results.candidate = Some(model);
        }
        flow
    }

    /// Completes and checks a candidate, which may be replaced by a better one.
    fn try_model(&mut self, sat: &mut Sat, model: &mut Model) -> ControlFlow<Verdict, Reason> {
        self.ask_all(sat, |theory, cx| theory.complete_model(cx, model))?;

        let least_fuel = self.engine.services.settings.tuning.get(Knob::TrialFuel);
        model.set_fuel(least_fuel.max(self.terms.meter().ticks() / 8).min(Model::FULL_FUEL));
        let mut verdict = self.check_goals(model);
        if verdict != Ok(true) {
            if let Some(guessed) = self.try_guesses(sat, model) {
                *model = guessed;
                return Break(Verdict::Accept);
            }
            // All are asked at once: a theory that always has more to add must not starve the others.
            for slot in slots(self.engine.active) {
                self.ask(sat, slot, |theory, cx| theory.refine(cx, model));
            }
            self.flush_lemmas(sat)?;
        }
        model.set_fuel(Model::FULL_FUEL);
        if verdict == Err(Stuck::OutOfFuel) {
            verdict = self.check_goals(model);
        }
        if verdict == Ok(true) {
            return Break(Verdict::Accept);
        }
        if sat.trail().len() < sat.var_count() {
            // A theory may have left work to clauses over variables that nothing relevant decided.
            self.engine.relevancy.decide_all(sat.level());
            return Break(Verdict::Continue);
        }
        let engine = &mut *self.engine;
        if engine.query.gave_up.is_none()
            && matches!(verdict, Ok(false) | Err(Stuck::Quantifier))
            && engine.relevancy.walker(&mut engine.hub, self.terms, sat).mark_atoms_without_calls()
        {
            return Break(Verdict::Continue);
        }
        Continue(explain_failure(verdict))
    }

    fn ask_all(
        &mut self,
        sat: &mut Sat,
        mut call: impl FnMut(&mut dyn Theory, &mut Context),
    ) -> ControlFlow<Verdict> {
        slots(self.engine.active).try_for_each(|slot| {
            self.ask(sat, slot, &mut call);
            self.flush_lemmas(sat)
        })
    }

    /// Serves the requests, and breaks off if the assignment is no longer complete.
    fn flush_lemmas(&mut self, sat: &mut Sat) -> ControlFlow<Verdict> {
        let size = |search: &Self| {
            (search.engine.registry.terms.len(), search.engine.hub.egraph.node_count())
        };
        let before = size(self);
        let had_lemma = self.serve_requests(sat);
        let Engine { query, relevancy, hub, .. } = &mut *self.engine;
        if query.wants_new_round || self.terms.meter().poll().is_err() {
            return Break(Verdict::Stop);
        }
        if std::mem::take(&mut query.wants_all_decided) {
            relevancy.decide_all(sat.level());
            return Break(Verdict::Continue);
        }
        let needs_all = !hub.tracks_relevancy || relevancy.is_exhaustive();
        let unfinished = sat.in_conflict()
            || sat.has_pending()
            || hub.tracks_relevancy && !relevancy.is_done()
            || needs_all && sat.trail().len() < sat.var_count();
        if had_lemma || unfinished || size(self) != before {
            Break(Verdict::Continue)
        } else {
            Continue(())
        }
    }

    pub(crate) fn check_goals(&mut self, model: &mut Model) -> Result<bool, Stuck> {
        // The latest assertions are the likeliest to fail.
        let Engine { assertions, extra_goals, query, .. } = &*self.engine;
        let goals: Vec<_> =
            extra_goals.iter().chain(assertions).chain(&query.assumptions).rev().copied().collect();
        model.satisfies_all(self.terms, &goals)
    }
}

fn explain_failure(verdict: Result<bool, Stuck>) -> Reason {
    let (cause, detail) = match verdict {
        Err(Stuck::Quantifier) => {
            (Cause::Quantifiers, "a quantifier could not be checked in the model")
        }
        Err(Stuck::Loop) => (
            Cause::Recursion,
            "a recursive call needs its own value, and the model's does not satisfy its equation",
        ),
        Err(Stuck::OutOfFuel) => {
            (Cause::Recursion, "a recursive call does not return when the model is checked")
        }
        Err(Stuck::TooLarge) => {
            (Cause::TooLarge, "the model has a value that is too large to check")
        }
        _ => return Reason::Internal("the model failed its check".to_owned()),
    };
    Reason::Incomplete(cause, detail.to_owned())
}
