//! Decides when to try building data for the candidate's folds, and for which classes.

use bough_term::Statistics;
use bough_theory::{Context, Guess, Model, Share, Technique};

use crate::bridge::{Bridge, magnitude};
use crate::calls::{Call, Calls};
use crate::knowledge::Knowledge;
use crate::ranges::Stage;
use crate::unfold::known_form;

/// With less credit than this, an attempt would end before it had built anything.
const LEAST_BUDGET: u64 = 125_000;

/// Unlike a number, a collection of n elements takes n steps to build and to check.
const TICKS_PER_ELEMENT: u64 = 1000;
const MAX_ELEMENTS: u64 = 1_000_000;

fn largest_collection(cx: &mut Context, calls: &Calls) -> u64 {
    let size = |call: &Call| {
        let value =
            cx.candidate_value(call.node).filter(|&value| !cx.terms.sort(value).is_numeric())?;
        magnitude(cx.terms, value)?.to_u64()
    };
    calls
        .all
        .iter()
        .filter(|call| calls.ancestry(call.term).depth == 0)
        .filter_map(size)
        .max()
        .unwrap_or(0)
}

#[derive(Default)]
pub(crate) struct Bridging {
    /// With the version of the facts that it works from.
    bridge: Option<(Bridge, u32)>,
    /// The candidates that it has failed on, and how many to let pass before it tries again.
    failures: u64,
    pause: u64,
    queries: u64,
    counts: u64,
}

impl Bridging {
    pub(crate) fn start(&mut self) {
        self.bridge = None;
        (self.failures, self.pause) = (0, 0);
    }

    pub(crate) fn forget(&mut self) {
        self.bridge = None;
    }

    /// First guesses whole values for the data that the assertions leave open, ignoring how the search has
    /// split it. Then keeps its roots. Then keeps all splits, and guesses only at the frontier.
    pub(crate) fn guess(
        &mut self,
        cx: &mut Context,
        model: &mut Model,
        knowledge: &Knowledge,
        calls: &Calls,
        attempt: u32,
    ) -> Option<Guess> {
        let (meter, product) = (cx.terms.meter().clone(), &knowledge.ranges.product);
        let extra = TICKS_PER_ELEMENT / 2 * largest_collection(cx, calls).min(MAX_ELEMENTS);
        let budget = cx.credit_with(Share::FoldModels, extra);
        if !cx.allows(Technique::FoldModels)
            || knowledge.ranges.stage == Stage::None
            || attempt > 2
            || budget < LEAST_BUDGET
        {
            return None;
        }
        if attempt == 0
            && self.pause > 0
            && self.bridge.as_ref().is_some_and(|bridge| bridge.1 == knowledge.version())
        {
            self.pause -= 1;
            return None;
        }
        let is_open = |call: &Call| {
            let ancestry = calls.ancestry(call.term);
            let Some(fold) = product
                .fold_of(cx.terms, call.term)
                .filter(|_| ancestry.fact_depth == 0 && cx.is_relevant(call.term))
            else {
                return false;
            };
            let subject = cx.egraph().args(call.node)[fold.subject];
            known_form(cx, subject).is_none()
                && if attempt < 2 {
                    !ancestry.is_speculative
                } else {
                    !calls.is_unfolded_on(cx, subject)
                }
        };
        let open: Vec<Call> = calls.all.iter().copied().filter(is_open).collect();
        self.bridge.take_if(|bridge| bridge.1 != knowledge.version());
        let (bridge, _) = self
            .bridge
            .get_or_insert_with(|| (Bridge::new(cx, &knowledge.ranges), knowledge.version()));
        model.set_fuel(Model::FULL_FUEL);
        let guess = cx.run(Technique::FoldModels, Some(Share::FoldModels), |cx| {
            meter.with_budget(budget, || bridge.guess(cx, model, &open, attempt > 0))
        });
        self.queries += bridge.take_queries();
        if attempt == 2 {
            (self.failures, self.pause) = (self.failures + 1, self.failures / 2);
        }
        Some(guess.unwrap_or_default())
    }

    /// Gives the search the counts that the failed guesses found.
    pub(crate) fn state_counts(&mut self, cx: &mut Context) {
        let counts = self
            .bridge
            .as_mut()
            .map(|bridge| std::mem::take(&mut bridge.0.counts))
            .unwrap_or_default();
        self.counts += counts.len() as u64;
        counts.into_iter().for_each(|count| cx.lemma(count));
    }

    pub(crate) fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("recfun.bridge-queries", self.queries);
        statistics.add("recfun.counts", self.counts);
    }
}
