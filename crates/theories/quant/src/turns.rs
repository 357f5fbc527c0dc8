//! Keeps E-matching fair to the other theories.
//!
//! Young matches are used at once. Older ones wait until the other theories have built a candidate model,
//! so that a pattern that feeds itself hides neither a model nor a refutation that it has no part in.

/// Matches up to this generation never wait.
const FIRST_HORIZON: u32 = 3;
/// The ticks that matching, or waiting, may go on for however young the query is.
const ALLOWANCE: u64 = 300_000;

#[derive(Default)]
pub(crate) struct Turns {
    start: u64,
    /// How often the horizon has moved on.
    widenings: u32,
    /// Whether matches are waiting for a candidate, and since when that has been so or not so.
    is_waiting: bool,
    since: u64,
}

impl Turns {
    pub(crate) fn start(now: u64) -> Self {
        Self { start: now, since: now, ..Self::default() }
    }

    /// The oldest generation that is used at once.
    pub(crate) fn horizon(&self) -> u32 {
        FIRST_HORIZON + self.widenings
    }

    /// A factor on the limits of matching, which grows so that every match is found in the end.
    pub(crate) fn effort(&self) -> u64 {
        1 + u64::from(self.widenings.min(256) / 4)
    }

    /// Whether the present state, of waiting or of matching, has gone on for a third of the query.
    pub(crate) fn is_overdue(&self, now: u64) -> bool {
        2 * (now - self.since) > self.since - self.start + 2 * ALLOWANCE
    }

    pub(crate) fn is_waiting(&self) -> bool {
        self.is_waiting
    }

    pub(crate) fn wait(&mut self, now: u64) {
        if !std::mem::replace(&mut self.is_waiting, true) {
            self.since = now;
        }
    }

    /// Ends the wait, and lets older matches in.
    pub(crate) fn widen(&mut self, now: u64) {
        (self.is_waiting, self.since) = (false, now);
        self.widenings += 1;
    }
}
