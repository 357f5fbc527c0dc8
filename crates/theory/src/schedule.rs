//! The one scheduler: shares the ticks of a query between the search and the costly techniques.
//!
//! Each [`Share`] earns an allowance as the query goes on, and is *due* while it has spent less. The search
//! gets whatever is left, so no technique can starve it, and one that finishes early simply stops spending.

use bough_term::Statistics;

use crate::{Knob, Technique, Tuning};

/// A claim on the effort of a query. Techniques that spend from one share take turns within it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Share {
    /// Checking quantifiers in a candidate model.
    Mbqi,
    /// Instantiating quantifiers beyond their patterns.
    Enumeration,
    /// Building data for the values of folds.
    FoldModels,
    /// Finite model finding.
    FiniteModels,
    /// Strategies for a query that the search is not expected to settle.
    Leading,
    /// Strategies for a query that the search may settle from the hypotheses that it is given.
    Supporting,
    /// Strategies for a query that the search usually settles, such as one about folds alone.
    Fallback,
}

const SHARES: usize = Share::Fallback as usize + 1;

/// How an allowance grows with the ticks of the query.
struct Pace {
    /// The ticks before there is any allowance, and what it then starts at.
    patience: u64,
    head_start: u64,
    /// The percentage of the further ticks that it gets.
    percent: u64,
    /// From so many ticks on, it gets `late_percent` more.
    late_after: u64,
    late_percent: u64,
    /// What it may spend in all once the search has given up.
    last_resort: u64,
}

const M: u64 = 1_000_000;

impl Share {
    fn pace(self) -> Pace {
        let steady = |patience, head_start, percent| Pace {
            patience,
            head_start,
            percent,
            late_after: u64::MAX,
            late_percent: 0,
            last_resort: 0,
        };
        let rising = |late_after, late_percent, pace| Pace {
            late_after,
            late_percent,
            last_resort: 20 * M,
            ..pace
        };
        match self {
            Self::Mbqi | Self::Enumeration => steady(0, 300_000, 20),
            Self::FoldModels => steady(0, M, 50),
            Self::FiniteModels => Pace { last_resort: 60 * M, ..steady(600_000, 1, 10) },
            Self::Leading => rising(8 * M, 30, steady(100_000, 200_000, 50)),
            Self::Supporting => rising(65 * M, 55, steady(100_000, 200_000, 20)),
            Self::Fallback => rising(65 * M, 65, steady(20 * M, 400_000, 11)),
        }
    }
}

/// What each share has spent in this query, and each technique in all.
#[derive(Clone, Debug)]
pub struct Schedule {
    patience_percent: u64,
    share_percent: u64,
    query_start: u64,
    spent: [u64; SHARES],
    ticks: [u64; Technique::ALL.len()],
}

impl Schedule {
    pub(crate) fn new(tuning: &Tuning) -> Self {
        Self {
            patience_percent: tuning.get(Knob::Patience),
            share_percent: tuning.get(Knob::Shares),
            query_start: 0,
            spent: [0; SHARES],
            ticks: [0; Technique::ALL.len()],
        }
    }

    /// A query begins at this tick.
    pub fn start_query(&mut self, now: u64) {
        (self.query_start, self.spent) = (now, [0; SHARES]);
    }

    /// The tick at which a share first has an allowance.
    pub fn first_due(&self, share: Share) -> u64 {
        self.query_start + share.pace().patience / 100 * self.patience_percent
    }

    fn allowance(&self, share: Share, now: u64) -> u64 {
        let (pace, elapsed) = (share.pace(), now - self.query_start);
        let Some(since) = now.checked_sub(self.first_due(share)) else {
            return 0;
        };
        let late = elapsed.saturating_sub(pace.late_after);
        let earned = since / 100 * pace.percent + late / 100 * pace.late_percent;
        pace.head_start + earned / 100 * self.share_percent
    }

    /// The ticks that a share has earned and not spent, given `extra` more. It is due if there are any.
    pub fn credit(&self, share: Share, now: u64, extra: u64) -> u64 {
        (self.allowance(share, now) + extra).saturating_sub(self.spent[share as usize])
    }

    /// Whether a share may still spend after the search has given up.
    pub fn has_last_resort(&self, share: Share) -> bool {
        self.spent[share as usize] < share.pace().last_resort
    }

    /// The first tick from `now` on at which a share is due, if it spends nothing until then.
    pub fn next_due(&self, share: Share, now: u64) -> u64 {
        let (mut early, mut late) = (now, now.saturating_add(1 << 50));
        while early < late {
            let middle = early + (late - early) / 2;
            if self.credit(share, middle, 0) > 0 { late = middle } else { early = middle + 1 }
        }
        early
    }

    /// Records ticks that a technique has spent, and from which share.
    pub fn charge(&mut self, technique: Technique, share: Option<Share>, ticks: u64) {
        self.ticks[technique as usize] += ticks;
        if let Some(share) = share {
            self.spent[share as usize] += ticks;
        }
    }

    /// Reports the ticks of each technique, which include those of its inner solvers.
    pub fn statistics(&self, statistics: &mut Statistics) {
        for &technique in Technique::ALL {
            statistics.add(technique.counter(), self.ticks[technique as usize]);
        }
    }
}

#[test]
fn a_share_waits_and_then_keeps_to_its_part_of_the_effort() {
    let mut schedule = Schedule::new(&Tuning::default());
    schedule.start_query(1000);
    assert_eq!(schedule.next_due(Share::FiniteModels, 1000), 601_000);
    let (mut now, mut spent) = (1000, 0);
    while now < 100 * M {
        now = schedule.next_due(Share::FiniteModels, now) + 50_000;
        schedule.charge(Technique::FiniteModels, Some(Share::FiniteModels), 50_000);
        spent += 50_000;
    }
    assert!((9 * M..=10 * M).contains(&spent), "{spent}");
}
