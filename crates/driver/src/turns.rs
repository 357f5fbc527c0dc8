//! Has the search and the strategies take turns at a query.
//!
//! The search runs until a strategy's share of the effort is due, and pauses at its next final check. Due
//! strategies then get slices until none is due, and the search goes on with the assignment that it had. A
//! query that the search settles before the first pause costs the strategies nothing.

use bough_combine::{Decider, Outcome, Progress, Query, Review, Solver, Strategy};
use bough_term::{Statistics, TermId, Terms};
use bough_theory::{Answer, Knob, Lemma, Reason, Rule, Share, Topic};

use crate::Setup;

pub(crate) struct Strategies {
    all: Vec<Box<dyn Strategy>>,
    decider: Decider,
}

/// A strategy that has work in the current query.
struct Runner {
    /// Its position among the strategies.
    at: usize,
    share: Share,
    /// The length of its next slice, and the ticks of all so far.
    slice: u64,
    spent: u64,
}

/// What the slices in one pause have led to.
enum Turn {
    Nothing,
    Lemma,
    Model,
}

impl Strategies {
    pub(crate) fn new(setup: &Setup) -> Self {
        Self { all: setup.strategies.iter().map(|make| make()).collect(), decider: setup.decider() }
    }

    pub(crate) fn push_scope(&mut self) {
        self.all.iter_mut().for_each(|strategy| strategy.push_scope());
    }

    pub(crate) fn pop_scope(&mut self) {
        self.all.iter_mut().for_each(|strategy| strategy.pop_scope());
    }

    pub(crate) fn preprocess(
        &mut self,
        search: &mut Solver,
        terms: &mut Terms,
        assumptions: &[TermId],
    ) {
        let mut query = Query::new(search, terms, assumptions, &self.decider);
        for strategy in &mut self.all {
            call(strategy, &mut query, None, |strategy, query| strategy.preprocess(query));
        }
    }

    pub(crate) fn check(
        &mut self,
        search: &mut Solver,
        terms: &mut Terms,
        assumptions: &[TermId],
    ) -> Answer {
        let _span = tracing::info_span!("query").entered();
        'search: loop {
            self.preprocess(search, terms, assumptions);
            let mut query = Query::new(search, terms, assumptions, &self.decider);
            let (meter, limit) = (query.terms.meter().clone(), query.search.tick_limit());
            let answer = match query.search.begin(query.terms, assumptions) {
                Ok(()) => meter.with_budget(limit, || take_turns(&mut self.all, &mut query)),
                Err(reason) => Answer::Unknown(reason),
            };
            let mut answer = query.search.end(query.terms, answer);
            for strategy in &mut self.all {
                let review = |it: &mut dyn Strategy, query: &mut Query| it.review(query, &answer);
                match call(strategy, &mut query, None, review) {
                    None | Some(Review::Keep) => {}
                    Some(Review::Replace(better)) => answer = better,
                    Some(Review::SearchAgain) => continue 'search,
                }
            }
            tracing::info!(?answer, ticks = meter.ticks(), "answer");
            return answer;
        }
    }

    /// A strategy reports even when it is switched off, since what it would have checked is then assumed.
    pub(crate) fn report(
        &mut self,
        search: &mut Solver,
        terms: &mut Terms,
        topic: Topic,
    ) -> Vec<String> {
        let mut query = Query::new(search, terms, &[], &self.decider);
        self.all.iter_mut().flat_map(|strategy| strategy.report(&mut query, topic)).collect()
    }

    pub(crate) fn statistics(&self, statistics: &mut Statistics) {
        self.all.iter().for_each(|strategy| strategy.statistics(statistics));
    }
}

/// Calls a strategy if the tuning table allows it, and charges its ticks.
fn call<T>(
    strategy: &mut Box<dyn Strategy>,
    query: &mut Query,
    share: Option<Share>,
    work: impl FnOnce(&mut dyn Strategy, &mut Query) -> T,
) -> Option<T> {
    let technique = strategy.technique();
    if !query.search.settings().allows(technique) {
        return None;
    }
    let _span = tracing::info_span!("strategy", name = technique.name()).entered();
    let started = query.terms.meter().ticks();
    let result = work(strategy.as_mut(), query);
    query.search.schedule().charge(technique, share, query.terms.meter().ticks() - started);
    Some(result)
}

fn take_turns(strategies: &mut [Box<dyn Strategy>], query: &mut Query) -> Answer {
    let mut runners: Option<Vec<Runner>> = None;
    loop {
        let (now, schedule) = (query.terms.meter().ticks(), query.search.schedule());
        let pause_at = match &runners {
            None => Some(schedule.first_due(Share::Leading)),
            Some(runners) => {
                runners.iter().map(|runner| schedule.next_due(runner.share, now)).min()
            }
        };
        let stuck = match query.search.resume(query.terms, pause_at.unwrap_or(u64::MAX)) {
            Progress::Done(answer) => return answer,
            Progress::Paused => None,
            Progress::Stuck(reason) => Some(reason),
        };
        query.is_stuck = stuck.is_some();
        let runners = runners.get_or_insert_with(|| prepare(strategies, query));
        match (run_slices(strategies, runners, query), stuck) {
            (Turn::Model, _) => return Answer::Sat,
            (Turn::Nothing, Some(reason)) => {
                let stop = query.terms.meter().poll().err();
                return Answer::Unknown(stop.map_or(reason, Reason::Stopped));
            }
            _ => {}
        }
    }
}

fn prepare(strategies: &mut [Box<dyn Strategy>], query: &mut Query) -> Vec<Runner> {
    let slice = query.search.settings().tuning.get(Knob::FirstSlice);
    let mut runners = Vec::new();
    for (at, strategy) in strategies.iter_mut().enumerate() {
        let prepared = call(strategy, query, None, |strategy, query| strategy.prepare(query));
        if let Some(Some(share)) = prepared {
            runners.push(Runner { at, share, slice, spent: 0 });
        }
    }
    runners
}

/// Gives slices to the strategies that are due, the one that has spent least first.
fn run_slices(
    strategies: &mut [Box<dyn Strategy>],
    runners: &mut Vec<Runner>,
    query: &mut Query,
) -> Turn {
    let meter = query.terms.meter().clone();
    // A client that asks for patterns alone wants a quick `unknown`.
    let is_last_resort = query.is_stuck && !query.search.settings().patterns_only;
    while meter.poll().is_ok() {
        let (started, schedule) = (meter.ticks(), query.search.schedule());
        let is_due = |share| {
            schedule.credit(share, started, 0) > 0
                || is_last_resort && schedule.has_last_resort(share)
        };
        let due = (0..runners.len()).filter(|&next| is_due(runners[next].share));
        let Some(next) = due.min_by_key(|&next| runners[next].spent) else { break };
        let runner = &mut runners[next];
        let outcome =
            call(&mut strategies[runner.at], query, Some(runner.share), |strategy, query| {
                // Even a slice that does nothing costs a tick, so that its share runs out.
                let _ = meter.spend(1);
                meter.with_budget(runner.slice, || strategy.run(query))
            });
        runner.spent += meter.ticks() - started;
        match outcome.unwrap_or(Outcome::Finished) {
            Outcome::NotYet => runner.slice = runner.slice.saturating_add(runner.slice / 2),
            Outcome::Progress => {}
            Outcome::Finished => _ = runners.remove(next),
            Outcome::Model(model) => {
                let is_accepted = query.search.offer_model(query.terms, *model);
                tracing::info!(
                    strategy = strategies[runner.at].technique().name(),
                    is_accepted,
                    "model"
                );
                if is_accepted {
                    return Turn::Model;
                }
            }
            Outcome::Refutation(goals, premises) => {
                let denials: Vec<TermId> =
                    goals.iter().map(|&goal| query.terms.not(goal)).collect();
                query
                    .context()
                    .lemma(Lemma::new(Rule::DriverRefutation.from_premises(premises), &denials));
                runners.clear();
            }
        }
        if query.search.has_requests() {
            return Turn::Lemma;
        }
    }
    Turn::Nothing
}
