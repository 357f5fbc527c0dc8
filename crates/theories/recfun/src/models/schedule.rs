//! Decides when to try building data for the candidate's folds, and for which classes.

use bough_term::Statistics;
use bough_theory::{Context, Guess, Model, Share, Technique, scoped};

use super::{ModelFinder, magnitude};
use crate::calls::{Call, Calls};
use crate::knowledge::Knowledge;
use crate::ranges::Stage;
use crate::unfold::known_form;

/// With less credit than this, an attempt would end before it had built anything.
const LEAST_BUDGET: u64 = 125_000;

/// Unlike a number, a collection of n elements takes n steps to build and to check.
const TICKS_PER_ELEMENT: u64 = 1000;
const MAX_ELEMENTS: u64 = 1_000_000;

/// How much an attempt keeps of the way in which the search has split the data that the assertions leave open.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Nothing,
    Roots,
    /// Values are guessed only at the frontier.
    AllSplits,
}

fn largest_collection(cx: &mut Context, calls: &Calls) -> u64 {
    let size = |call: &Call| {
        let value =
            cx.candidate_value(call.node).filter(|&value| !cx.terms.sort(value).is_numeric())?;
        magnitude(cx.terms, value)?.to_u64()
    };
    let asserted = calls.all.iter().filter(|call| calls.ancestry(call.term).depth == 0);
    asserted.filter_map(size).max().unwrap_or(0)
}

#[derive(Default)]
pub(crate) struct FoldModels {
    finder: Option<ModelFinder>,
    /// The version of the facts that the finder works from.
    version: u32,
    /// The candidates that it has failed on, and how many to let pass before it tries again.
    failures: u64,
    pause: u64,
    queries: u64,
    counts: u64,
}

scoped!(FoldModels { resets: finder; keeps: version, failures, pause, queries, counts });

impl FoldModels {
    pub(crate) fn start(&mut self) {
        (self.finder, self.failures, self.pause) = (None, 0, 0);
    }

    /// Guesses values for the open data. Each attempt on one candidate keeps more of it than the last.
    pub(crate) fn guess(
        &mut self,
        cx: &mut Context,
        model: &mut Model,
        knowledge: &Knowledge,
        calls: &Calls,
        attempt: u32,
    ) -> Option<Guess> {
        let keep = *[Keep::Nothing, Keep::Roots, Keep::AllSplits].get(attempt as usize)?;
        let (meter, ranges) = (cx.terms.meter().clone(), &knowledge.ranges);
        let extra = TICKS_PER_ELEMENT / 2 * largest_collection(cx, calls).min(MAX_ELEMENTS);
        let budget = cx.credit_with(Share::FoldModels, extra);
        if !cx.allows(Technique::FoldModels) || ranges.stage == Stage::None || budget < LEAST_BUDGET
        {
            return None;
        }
        if self.version != knowledge.version() {
            (self.finder, self.version) = (None, knowledge.version());
        }
        if keep == Keep::Nothing && self.pause > 0 && self.finder.is_some() {
            self.pause -= 1;
            return None;
        }
        let is_open = |call: &Call| {
            let Some(fold) = ranges.product.fold_of(cx.terms, call.term) else { return false };
            let (ancestry, subject) =
                (calls.ancestry(call.term), cx.egraph().args(call.node)[fold.subject]);
            if ancestry.fact_depth > 0
                || !cx.is_relevant(call.term)
                || known_form(cx, subject).is_some()
            {
                return false;
            }
            match keep {
                Keep::AllSplits => !calls.is_unfolded_on(cx, subject),
                Keep::Nothing | Keep::Roots => !ancestry.is_speculative,
            }
        };
        let open: Vec<Call> = calls.all.iter().copied().filter(is_open).collect();
        let finder = self.finder.get_or_insert_with(|| ModelFinder::new(cx, ranges));
        model.set_fuel(Model::FULL_FUEL);
        let guess = cx.run(Technique::FoldModels, Some(Share::FoldModels), |cx| {
            meter.with_budget(budget, || finder.guess(cx, model, &open, keep != Keep::Nothing))
        });
        self.queries += std::mem::take(&mut finder.builder.queries);
        if keep == Keep::AllSplits {
            (self.failures, self.pause) = (self.failures + 1, self.failures / 2);
        }
        Some(guess.unwrap_or_default())
    }

    /// Gives the search the counts that the failed guesses found.
    pub(crate) fn state_counts(&mut self, cx: &mut Context) {
        for count in self.finder.iter_mut().flat_map(|finder| finder.counts.drain(..)) {
            self.counts += 1;
            cx.lemma(count);
        }
    }

    pub(crate) fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("recfun.model-queries", self.queries);
        statistics.add("recfun.counts", self.counts);
    }
}
