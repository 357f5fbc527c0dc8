//! Limits on time and effort, and cancellation from another thread.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use bough_term::{Meter, Stop};

use super::{Error, Solver};
use crate::watchdog::{Cause, Limits, Watchdog};

/// Why the solver has no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Reason {
    /// The [time limit](Solver::set_time_limit) was reached.
    #[error("the time limit was reached")]
    TimeLimit,
    /// The [resource limit](Solver::set_resource_limit) was reached.
    #[error("the resource limit was reached")]
    ResourceLimit,
    /// A [`Canceller`] asked for it.
    #[error("the call was cancelled")]
    Cancelled,
    /// The question is beyond the solver's procedures; the text says how.
    #[error("{0}")]
    Incomplete(String),
    /// The solver caught a fault of its own. Please report it.
    #[error("internal error: {0}")]
    Internal(String),
}

/// Stops a solver from another thread.
#[derive(Clone, Debug, Default)]
pub struct Canceller(Arc<Mutex<Request>>);

#[derive(Debug, Default)]
struct Request {
    is_pending: bool,
    /// The meter of the call under way.
    running: Option<Meter>,
}

impl Canceller {
    /// Ends the check, interpolation or evaluation that is under way, or else the next one, with
    /// [`Reason::Cancelled`]. A call that is nearly done may still give its result. The solver stays usable.
    pub fn cancel(&self) {
        let mut request = self.lock();
        match &request.running {
            Some(meter) => meter.cancel(),
            None => request.is_pending = true,
        }
    }

    fn lock(&self) -> MutexGuard<'_, Request> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A solver's limits, and what keeps them.
#[derive(Default)]
pub(super) struct Limiter {
    time: Option<Duration>,
    ticks: Option<u64>,
    watchdog: Watchdog,
    canceller: Canceller,
}

impl Limiter {
    pub fn meter(&self) -> Meter {
        self.watchdog.meter()
    }
}

impl Solver {
    /// Limits the time of each later check, interpolation and evaluation.
    pub fn set_time_limit(&mut self, limit: Option<Duration>) {
        self.limiter.time = limit;
    }

    /// Limits the work of each later check, interpolation and evaluation, in units that are the same on
    /// every machine, though not in every version. Some tens of millions take a second.
    pub fn set_resource_limit(&mut self, limit: Option<u64>) {
        self.limiter.ticks = limit;
    }

    /// A handle that stops this solver from any thread.
    pub fn canceller(&self) -> Canceller {
        self.limiter.canceller.clone()
    }

    /// Runs `work` under the limits, and tells which one was reached, if any.
    pub(super) fn limited<T>(
        &mut self,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> Result<(T, Option<Reason>), Error> {
        let meter = self.session.terms.meter().clone();
        let limits = Limits { time: self.limiter.time, bytes: None };
        self.limiter.watchdog.start(limits, None).map_err(|error| {
            Error::GaveUp(Reason::Incomplete(format!(
                "cannot start the thread that keeps the time limit: {error}"
            )))
        })?;
        let mut request = self.limiter.canceller.lock();
        if std::mem::take(&mut request.is_pending) {
            meter.cancel();
        }
        request.running = Some(meter.clone());
        drop(request);

        let budget = self.limiter.ticks.unwrap_or(u64::MAX);
        let (result, stop) = meter.with_budget(budget, || (work(self), meter.poll().err()));
        self.limiter.canceller.lock().running = None;
        let reason = match self.limiter.watchdog.finish().cause {
            Some(Cause::Time) => Some(Reason::TimeLimit),
            Some(_) => Some(Reason::Cancelled),
            None => (stop == Some(Stop::OutOfTicks)).then_some(Reason::ResourceLimit),
        };
        Ok((result, reason))
    }

    /// Runs `work`, which has no answer to give up on, under the limits. A cancellation stays pending.
    pub(super) fn limited_preparation<T>(
        &mut self,
        work: impl FnOnce(&mut Solver) -> T,
    ) -> Result<T, Error> {
        let (result, reason) = self.limited(work)?;
        if reason == Some(Reason::Cancelled) {
            self.limiter.canceller.cancel();
        }
        Ok(result)
    }
}

/// A limit comes first: a theory that was cut short may have given up for what looks like a reason of its own.
pub(super) fn public_reason(reason: bough_combine::Reason, limit: Option<Reason>) -> Reason {
    limit.unwrap_or(match reason {
        bough_combine::Reason::Stopped(_) => Reason::ResourceLimit,
        bough_combine::Reason::Incomplete(_, detail) => Reason::Incomplete(detail),
        bough_combine::Reason::Internal(detail) => Reason::Internal(detail),
    })
}
