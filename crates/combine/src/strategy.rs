//! What a strategy implements, and its view of the query.
//!
//! A theory decides conjunctions of literals inside the search. A strategy works on the query as a whole,
//! outside it: before the search starts, in slices while it is paused, or on the answer that it gives.

use std::sync::Arc;

use bough_eval::Model;
use bough_term::{Statistics, TermId, Terms};
use bough_theory::{Answer, Context, Premise, Scoped, Share, Technique, Topic};

use crate::Solver;

/// A whole-query engine. Each has only the methods for the moments that it works at.
pub trait Strategy: Scoped + Send {
    /// Its row in the tuning table. It is called only where that allows it, and its ticks count there.
    fn technique(&self) -> Technique;

    /// Comes at each `push` and before each search, while [`Solver::new_assertions`] are still unread.
    fn preprocess(&mut self, _query: &mut Query) {}

    /// Comes once in a query that the search has not settled quickly. Gives the share of the effort that its
    /// slices spend from, or nothing if it has no work here. It should be cheap.
    fn prepare(&mut self, _query: &mut Query) -> Option<Share> {
        None
    }

    /// Works for one slice. The meter stops it at the end of the slice, and it goes on in the next.
    fn run(&mut self, _query: &mut Query) -> Outcome {
        Outcome::Finished
    }

    /// Comes when the search has ended with this answer.
    fn review(&mut self, _query: &mut Query, _answer: &Answer) -> Review {
        Review::Keep
    }

    /// What it has to say on a topic. Called between queries.
    fn report(&mut self, _query: &mut Query, _topic: Topic) -> Vec<String> {
        Vec::new()
    }

    /// Reports its counters.
    fn statistics(&self, _statistics: &mut Statistics) {}
}

/// How a slice ended. A strategy may also queue lemmas through [`Query::context`].
pub enum Outcome {
    /// The slice ran out. The next one is longer.
    NotYet,
    /// It finished a step, and has more to try.
    Progress,
    /// It has nothing more to try in this query.
    Finished,
    /// A model, which is checked like any other. If it fails, it is dropped and the strategy goes on.
    Model(Box<Model>),
    /// These goals cannot all hold, by these premises. Only a proof checks that, if one is asked for.
    Refutation(Vec<TermId>, Vec<Premise>),
}

/// What a strategy makes of an answer.
pub enum Review {
    /// It has nothing to add.
    Keep,
    /// This is the answer instead, with the results that it has left in [`Solver::results`].
    Replace(Answer),
    /// It has queued lemmas that the model breaks.
    SearchAgain,
}

/// Decides the query of a new solver with the help of strategies of its own, as the driver would. Gives the
/// answer, and the strategies' account of its proof.
pub type Decider =
    Arc<dyn Fn(&mut Solver, &mut Terms, &[TermId]) -> (Answer, Vec<String>) + Send + Sync>;

/// A strategy's view of the query, for the length of one call.
pub struct Query<'a> {
    /// The search, which is paused or has not begun.
    pub search: &'a mut Solver,
    /// The terms; their meter is the one to poll and charge.
    pub terms: &'a mut Terms,
    /// The formulas that are assumed for this query alone.
    pub assumptions: &'a [TermId],
    /// For a strategy that starts whole solvers.
    pub decider: &'a Decider,
    /// Whether the search has given up, so that these are the last slices before `unknown`.
    pub is_stuck: bool,
    /// The tick count at which the whole query must stop.
    pub deadline: u64,
}

impl<'a> Query<'a> {
    /// The view of a search that has not given up.
    pub fn new(
        search: &'a mut Solver,
        terms: &'a mut Terms,
        assumptions: &'a [TermId],
        decider: &'a Decider,
    ) -> Self {
        let deadline = terms.meter().limit();
        Self { search, terms, assumptions, decider, is_stuck: false, deadline }
    }

    /// The formulas that a model must satisfy, as the user gave them: the assertions and the assumptions.
    pub fn goals(&self) -> Vec<TermId> {
        [self.search.assertions(), self.assumptions].concat()
    }

    /// Runs work that cannot be taken up again later, such as setting up, past the end of the slice.
    pub fn outside_slice<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (meter, started) = (self.terms.meter().clone(), self.terms.meter().ticks());
        let slice_end = meter.limit();
        meter.set_limit(self.deadline);
        let result = work(self);
        meter.set_limit(slice_end.saturating_add(meter.ticks() - started).min(self.deadline));
        result
    }

    /// The services that a theory has: rewriting, inner solvers and lemmas.
    pub fn context(&mut self) -> Context<'_> {
        self.search.context(self.terms)
    }
}
