//! Decides when to sweep a data structure's invariants, in a build with debug assertions.
//!
//! A sweep is linear in the state, and a search backtracks often, so a sweep at every occasion would be quadratic.
//! Each occasion therefore pays a fixed amount towards the last sweep, and the next is due once that is paid for. A
//! small state is swept every time, and the schedule depends on nothing but the run.

/// How many items of a sweep one occasion pays for.
const ITEMS_PER_OCCASION: usize = 1024;

/// The schedule of one structure's sweeps.
#[derive(Clone, Copy, Debug, Default)]
pub struct SweepSchedule {
    unpaid: usize,
}

impl SweepSchedule {
    /// Counts an occasion, and says whether to sweep at it. Without debug assertions it is constantly false.
    #[inline]
    pub fn is_due(&mut self) -> bool {
        if !cfg!(debug_assertions) {
            return false;
        }
        self.unpaid = self.unpaid.saturating_sub(ITEMS_PER_OCCASION);
        self.unpaid == 0
    }

    /// Records that a sweep looked at about this many items.
    pub fn charge(&mut self, items: usize) {
        self.unpaid = items;
    }
}

#[cfg(debug_assertions)]
#[test]
fn small_states_are_always_swept_and_large_ones_in_linear_time() {
    let sweeps = |items: usize| {
        let (mut schedule, mut count) = (SweepSchedule::default(), 0);
        for _ in 0..1000 {
            if schedule.is_due() {
                schedule.charge(items);
                count += 1;
            }
        }
        count
    };
    assert_eq!(sweeps(ITEMS_PER_OCCASION), 1000);
    assert_eq!(sweeps(100 * ITEMS_PER_OCCASION), 10);
}
