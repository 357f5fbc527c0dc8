//! Decides which calls to unfold, by taking turns between two kinds of round.
//!
//! In an open round, calls on the frontier may return anything that their facts allow. A refutation is
//! then real, and a candidate model that fails shows which calls to unfold, down to a depth that grows.
//!
//! In a closed round, each frontier call has a control literal, assumed true, under which the call
//! must not be relevant. A model is then real, and a refutation blames the controls to lift. Every
//! model that needs finitely many unfoldings is found in the end, since a refutation that blames none
//! of its calls would refute it too.

use bough_term::{SortId, TermId};
use bough_theory::{Context, Lemma, Rule};

use crate::calls::Call;

const FIRST_FREE_BUDGET: u64 = 500;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Open,
    Closed,
}

#[derive(Default)]
pub(crate) struct Rounds {
    pub(crate) kind: Kind,
    /// How often each kind has had its turn in this query.
    pub(crate) turns: u32,
    /// The tick at which this turn began, and how long the last open one took.
    turn_start: u64,
    open_ticks: u64,
    free_unfoldings: u64,
    /// The controls that are not lifted yet.
    controls: Vec<Control>,
}

/// An assumption under which a call must not be relevant.
struct Control {
    literal: TermId,
    call: Call,
}

impl Rounds {
    pub(crate) fn start(now: u64) -> Self {
        Self { turn_start: now, ..Self::default() }
    }

    /// The depth below which an open round unfolds.
    pub(crate) fn depth_limit(&self) -> u32 {
        2 + self.turns + self.turns * self.turns / 8
    }

    /// Whether this turn may make another free unfolding. A function need not terminate even on known
    /// arguments, so these are counted too.
    pub(crate) fn allow_free(&mut self) -> bool {
        self.free_unfoldings += 1;
        self.free_unfoldings <= FIRST_FREE_BUDGET << self.turns.min(20)
    }

    /// Leaves work outside the search out of the length of this turn.
    pub(crate) fn discount(&mut self, ticks: u64) {
        self.turn_start += ticks;
    }

    pub(crate) fn close(&mut self, cx: &mut Context) {
        let now = cx.terms.meter().ticks();
        (self.kind, self.open_ticks, self.turn_start) = (Kind::Closed, now - self.turn_start, now);
        cx.new_round();
    }

    /// The controls to assume.
    pub(crate) fn assumptions(&self) -> impl Iterator<Item = TermId> + '_ {
        let assumed = if self.kind == Kind::Closed { &self.controls[..] } else { &[] };
        assumed.iter().map(|control| control.literal)
    }

    /// Forbids the way in which each of these calls is relevant now.
    pub(crate) fn block(&mut self, cx: &mut Context, frontier: &[Call]) {
        for &call in frontier {
            let known = self.controls.iter().find(|control| control.call.term == call.term);
            let literal = known.map(|control| control.literal).unwrap_or_else(|| {
                let literal = cx.terms.fresh_constant("control", SortId::BOOL);
                self.controls.push(Control { literal, call });
                cx.new_round();
                literal
            });
            let lemma = Lemma::new(Rule::RecfunControl, &[cx.terms.not(literal)]);
            cx.lemma(lemma.given(&cx.why_relevant(call.term)).passive());
        }
    }

    /// Lifts the blamed controls and gives their calls. Ends the closed turn if it has had its share.
    pub(crate) fn lift(&mut self, cx: &mut Context, blamed: &[TermId]) -> Vec<Call> {
        let mut lifted = Vec::new();
        for control in self.controls.extract_if(.., |control| blamed.contains(&control.literal)) {
            lifted.push(control.call);
            let off = cx.terms.not(control.literal);
            cx.lemma(Lemma::new(Rule::RecfunControl, &[off]).passive());
        }
        let now = cx.terms.meter().ticks();
        if self.kind == Kind::Closed && now - self.turn_start >= self.open_ticks {
            (self.kind, self.turn_start, self.free_unfoldings) = (Kind::Open, now, 0);
            self.turns += 1;
        }
        lifted
    }
}
