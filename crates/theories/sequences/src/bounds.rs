//! Keeps the search fair. Lemmas may rule out ever greater lengths in a branch that has no model, while
//! a short one lies elsewhere. So turns of free search alternate with turns that assume a bound on each
//! length, under which there are finitely many lemmas. Refuted bounds double, and so do the turns.

use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::TermId;
use bough_theory::Context;
use rustc_hash::FxHashMap;

use crate::registry::Registry;

/// The number of rejected assignments in the first turn.
const FIRST_TURN: u64 = 24;
const FIRST_BOUND: u32 = 2;

#[derive(Default)]
pub(crate) struct Bounds {
    /// The number of turns that have ended. In odd ones the bounds are assumed.
    turn: u32,
    rejections: u64,
    limits: FxHashMap<TermId, Rational>,
}

impl Bounds {
    pub(crate) fn are_assumed(&self) -> bool {
        self.turn % 2 == 1
    }

    pub(crate) fn end_turn(&mut self, cx: &mut Context) {
        (self.turn, self.rejections) = (self.turn + 1, 0);
        cx.new_round();
    }

    pub(crate) fn count_rejection(&mut self, cx: &mut Context) {
        self.rejections += 1;
        if self.rejections >= FIRST_TURN << (self.turn / 2).min(40) {
            self.end_turn(cx);
        }
    }

    pub(crate) fn assumptions(
        &self,
        cx: &mut Context,
        registry: &Registry,
        assumptions: &mut Vec<TermId>,
    ) {
        if !self.are_assumed() {
            return;
        }
        for &sequence in registry.lengths.keys() {
            if matches!(cx.terms.seq_op(sequence), None | Some(Operator::Nth))
                && !cx.terms.is_string_value(sequence)
            {
                let length = cx.terms.mk_seq(Operator::Length, &[sequence]);
                let limit =
                    cx.terms.int(self.limits.get(&length).cloned().unwrap_or(FIRST_BOUND.into()));
                assumptions.push(cx.terms.le(length, limit));
            }
        }
    }

    pub(crate) fn loosen(&mut self, cx: &mut Context, refuted: &[TermId]) {
        for &bound in refuted {
            *self.limits.entry(cx.terms.arg(bound, 0)).or_insert(FIRST_BOUND.into()) *=
                Rational::from(2);
        }
        self.count_rejection(cx);
    }
}
