//! Decides when to restart.
//!
//! Two modes take turns, for ever longer. Focused mode restarts when recent clauses are worse than
//! the long-run average, which suits refutation. Stable mode restarts rarely, on the Luby sequence,
//! which suits finding models.

use crate::{Hook, Solver};

const FIRST_MODE_LENGTH: u64 = 2000;
const FOCUSED_GAP: u64 = 20;
const STABLE_UNIT: u64 = 256;
const MARGIN: f64 = 1.1;

/// Which modes a search uses. The runners of a portfolio differ in this.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum RestartMode {
    /// Both in turn.
    #[default]
    Alternating,
    /// Stable mode alone.
    Stable,
    /// Focused mode alone.
    Focused,
}

impl RestartMode {
    /// Goes round the tempers, from the default.
    pub fn nth(position: u32) -> RestartMode {
        [RestartMode::Alternating, RestartMode::Stable, RestartMode::Focused][position as usize % 3]
    }
}

#[derive(Default)]
pub(crate) struct Restarts {
    restart_mode: RestartMode,
    conflicts: u64,
    since_restart: u64,
    since_switch: u64,
    switches: u64,
    stable_restarts: u64,
    recent_glue: f64,
    average_glue: f64,
}

impl Restarts {
    pub(crate) fn is_stable(&self) -> bool {
        match self.restart_mode {
            RestartMode::Alternating => self.switches % 2 == 1,
            restart_mode => restart_mode == RestartMode::Stable,
        }
    }

    pub(crate) fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        self.since_restart += 1;
        self.since_switch += 1;
        // Until a window is full, its average is that of all conflicts so far.
        let weight = |window: u64| (self.conflicts.min(window) as f64).recip();
        self.recent_glue += (f64::from(glue) - self.recent_glue) * weight(32);
        self.average_glue += (f64::from(glue) - self.average_glue) * weight(8192);
    }

    fn switch_is_due(&self) -> bool {
        self.since_switch >= FIRST_MODE_LENGTH * (self.switches / 2 + 1).pow(2)
    }

    pub(crate) fn is_due(&self) -> bool {
        self.since_restart >= FOCUSED_GAP
            && (self.switch_is_due()
                || if self.is_stable() {
                    self.since_restart >= STABLE_UNIT * luby(self.stable_restarts + 1)
                } else {
                    self.recent_glue > MARGIN * self.average_glue
                })
    }
}

/// The sequence 1, 1, 2, 1, 1, 2, 4, ..., from position 1.
fn luby(mut position: u64) -> u64 {
    while !(position + 1).is_power_of_two() {
        position -= (1 << position.ilog2()) - 1;
    }
    position.div_ceil(2)
}

impl Solver {
    /// Chooses the modes of later searches.
    pub fn set_restart_mode(&mut self, restart_mode: RestartMode) {
        self.restarts.restart_mode = restart_mode;
    }

    /// Restarts, keeping the first `floor` levels, which are assumptions.
    pub(crate) fn restart(&mut self, hook: &mut impl Hook, floor: u32) {
        self.counters.restarts += 1;
        let restarts = &mut self.restarts;
        restarts.since_restart = 0;
        restarts.stable_restarts += u64::from(restarts.is_stable());
        if restarts.switch_is_due() {
            (restarts.switches, restarts.since_switch, restarts.stable_restarts) =
                (restarts.switches + 1, 0, 0);
        }
        self.decisions.reset_target();
        let level = self.reusable_level(floor);
        self.backtrack(hook, level);
        self.revisit_late();
        hook.restarted(self);
    }
}

#[test]
fn luby_starts_as_published() {
    assert_eq!(
        (1..=15).map(luby).collect::<Vec<_>>(),
        [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]
    );
}
