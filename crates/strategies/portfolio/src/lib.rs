//! A portfolio: races differently tuned solvers on one hard query.
//!
//! Each runner has a thread and a copy of the term store. The user's solver rests meanwhile and makes no
//! term, so its handles hold in every copy, and the winner's store can replace its own, with the model.

use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use bough_combine::{AssertionId, Decider, Pool, Query, Results, Review, Solver, Strategy};
use bough_sat::RestartMode;
use bough_term::{Meter, Statistics, Stop, TermId, Terms};
use bough_theory::{Answer, Cause, Knob, Plugin, Reason, Settings, Technique, Topic, scoped};

const MAX_THREADS: u32 = 256;
const POLL_INTERVAL: Duration = Duration::from_millis(2);
const STACK_BYTES: usize = 8 << 20;

/// The strategy.
pub fn strategy() -> Box<dyn Strategy> {
    Box::<Portfolio>::default()
}

/// What every runner is given.
struct Race<'a> {
    plugins: &'a [Plugin],
    decider: &'a Decider,
    settings: Settings,
    /// The formulas in the order of their ids, and whether each is tracked.
    assertions: Vec<(TermId, bool)>,
    assumptions: &'a [TermId],
    pool: Option<Arc<Pool>>,
}

/// What a runner found, in handles of its own store.
struct Finish {
    answer: Answer,
    terms: Terms,
    results: Results,
    explanation: Vec<String>,
    statistics: Statistics,
}

impl Race<'_> {
    fn run(&self, lane: u32, mut terms: Terms) -> Finish {
        let mut settings = Settings {
            seed: self.settings.seed.wrapping_add(lane.into()),
            threads: 1,
            ..self.settings.clone()
        };
        // The runners all get the same symmetry breakers as assertions, since a clause that one learned from its
        // own choice of them would not hold for the others.
        settings.tuning.switch(Technique::Symmetry, false);
        let mut solver = Solver::new(&mut terms, self.plugins, &settings);
        solver.join_race(RestartMode::nth(lane), self.pool.clone());
        for &(formula, is_tracked) in &self.assertions {
            solver.assert(&mut terms, formula, is_tracked);
        }
        let (answer, explanation) = (self.decider)(&mut solver, &mut terms, self.assumptions);
        let statistics = solver.statistics(&terms);
        Finish { answer, terms, results: std::mem::take(solver.results()), explanation, statistics }
    }

    /// The first verdict, or else the first `unknown`. None if no thread could be started.
    fn hold(&self, terms: &Terms) -> Option<Finish> {
        let own = terms.meter();
        let meters: Vec<Meter> =
            (0..self.settings.threads.min(MAX_THREADS)).map(|_| own.fork()).collect();
        let (sender, receiver) = channel();
        std::thread::scope(|scope| {
            for (lane, meter) in (0..).zip(&meters) {
                let sender = sender.clone();
                let runner = move || {
                    let mut copy = terms.clone();
                    copy.set_meter(meter.clone());
                    let _ = sender.send(self.run(lane, copy));
                };
                // If the system refuses a thread, the others race without it.
                let _ =
                    std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, runner);
            }
            drop(sender);
            let mut best: Option<Finish> = None;
            loop {
                match receiver.recv_timeout(POLL_INTERVAL) {
                    Ok(finish) if matches!(finish.answer, Answer::Unknown(_)) => {
                        best.get_or_insert(finish);
                    }
                    Ok(finish) => {
                        meters.iter().for_each(Meter::cancel);
                        return Some(finish);
                    }
                    Err(RecvTimeoutError::Timeout) if own.poll() == Err(Stop::Cancelled) => {
                        meters.iter().for_each(Meter::cancel);
                    }
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(RecvTimeoutError::Disconnected) => return best,
                }
            }
        })
    }
}

#[derive(Default)]
struct Portfolio {
    /// The tick at which the query began.
    started: u64,
    /// How the winner proved the last query, if that was raced.
    explanation: Vec<String>,
    races: u64,
    imported_clauses: u64,
}

scoped!(Portfolio { keeps: started, explanation, races, imported_clauses });

impl Strategy for Portfolio {
    fn technique(&self) -> Technique {
        Technique::Portfolio
    }

    fn preprocess(&mut self, query: &mut Query) {
        let settings = query.search.settings();
        if settings.threads > 1 {
            query.search.set_tick_limit(settings.tuning.get(Knob::SoloTicks));
            self.started = query.terms.meter().ticks();
            self.explanation.clear();
        }
    }

    /// Any `unknown` past the limit is raced: a theory that was cut short may have given another reason.
    fn review(&mut self, query: &mut Query, answer: &Answer) -> Review {
        let meter = query.terms.meter().clone();
        let is_cut_short = meter.ticks() - self.started > query.search.tick_limit();
        if !matches!(answer, Answer::Unknown(_)) || !is_cut_short || meter.poll().is_err() {
            return Review::Keep;
        }
        let breakers = std::mem::take(&mut query.search.results().symmetry.clauses);
        let (formulas, tracked) =
            ([query.search.assertions(), &breakers].concat(), query.search.tracked_assertions());
        let is_tracked = |at| tracked.binary_search(&AssertionId(at)).is_ok();
        let race = Race {
            plugins: query.search.plugins(),
            decider: query.decider,
            settings: query.search.settings().clone(),
            assertions: (0..)
                .zip(&formulas)
                .map(|(at, &formula)| (formula, is_tracked(at)))
                .collect(),
            assumptions: query.assumptions,
            pool: Pool::for_query(query.terms, &[&formulas, query.assumptions].concat())
                .map(Arc::new),
        };
        self.races += 1;
        let Some(finish) = race.hold(query.terms) else {
            let reason =
                Reason::Incomplete(Cause::Interrupted, "no thread could be started".into());
            return Review::Replace(Answer::Unknown(reason));
        };
        let _ = meter.spend(finish.terms.meter().ticks() - meter.ticks());
        *query.terms = finish.terms;
        query.terms.set_meter(meter);
        *query.search.results() = finish.results;
        self.explanation = finish.explanation;
        self.imported_clauses += finish.statistics.get("portfolio.imported-clauses");
        Review::Replace(finish.answer)
    }

    fn report(&mut self, _query: &mut Query, topic: Topic) -> Vec<String> {
        if topic == Topic::Proof { self.explanation.clone() } else { Vec::new() }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("portfolio.races", self.races);
        statistics.add("portfolio.imported-clauses", self.imported_clauses);
    }
}
