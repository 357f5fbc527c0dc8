//! The one cancellation flag, and effort counted in ticks.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use bough_num::Rational;

/// What it costs to keep a number: nothing for a machine word, and a tick for every two bytes beyond.
#[inline]
pub fn ticks_to_store(number: &Rational) -> u64 {
    (number.bit_length() as u64).saturating_sub(128) / 16
}

/// Why work must end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// Another thread asked for it, as it does at a time limit.
    Cancelled,
    /// The tick limit was reached.
    OutOfTicks,
}

/// A shared handle that every long loop polls. A tick is roughly one cache line's worth of work.
///
/// Any thread may cancel; only the solving thread spends ticks.
#[derive(Clone, Debug)]
pub struct Meter(Arc<State>);

#[derive(Debug)]
struct State {
    cancelled: Arc<AtomicBool>,
    ticks: AtomicU64,
    limit: AtomicU64,
}

impl Default for Meter {
    fn default() -> Self {
        Self::with_flag(Arc::default())
    }
}

impl Meter {
    /// A meter that is cancelled while `cancelled` is set, as a signal handler can do.
    pub fn with_flag(cancelled: Arc<AtomicBool>) -> Self {
        Self(Arc::new(State { cancelled, ticks: 0.into(), limit: u64::MAX.into() }))
    }

    /// A meter for another thread, with the same count and limit and a flag of its own.
    pub fn fork(&self) -> Self {
        let (ticks, limit) = (self.ticks().into(), self.limit().into());
        Self(Arc::new(State { cancelled: Arc::default(), ticks, limit }))
    }

    /// Counts work, and says whether it may go on.
    #[inline]
    pub fn spend(&self, ticks: u64) -> Result<(), Stop> {
        self.0.ticks.store(self.ticks().saturating_add(ticks), Relaxed);
        self.poll()
    }

    /// Says whether work may go on.
    #[inline]
    pub fn poll(&self) -> Result<(), Stop> {
        if self.0.cancelled.load(Relaxed) {
            Err(Stop::Cancelled)
        } else if self.ticks() > self.limit() {
            Err(Stop::OutOfTicks)
        } else {
            Ok(())
        }
    }

    /// The ticks spent so far.
    #[inline]
    pub fn ticks(&self) -> u64 {
        self.0.ticks.load(Relaxed)
    }

    /// The tick count past which work stops.
    #[inline]
    pub fn limit(&self) -> u64 {
        self.0.limit.load(Relaxed)
    }

    /// Sets the tick count past which work stops.
    pub fn set_limit(&self, limit: u64) {
        self.0.limit.store(limit, Relaxed);
    }

    /// Runs `work` with at most `budget` more ticks, inside the limit that already holds.
    pub fn with_budget<T>(&self, budget: u64, work: impl FnOnce() -> T) -> T {
        let outer = self.limit();
        self.set_limit(outer.min(self.ticks().saturating_add(budget)));
        let result = work();
        self.set_limit(outer);
        result
    }

    /// Asks the solver to stop soon.
    pub fn cancel(&self) {
        self.0.cancelled.store(true, Relaxed);
    }

    /// Withdraws a cancellation.
    pub fn resume(&self) {
        self.0.cancelled.store(false, Relaxed);
    }
}
