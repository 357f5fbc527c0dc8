//! The trail of bounds.
//!
//! Each bound is strictly tighter than the one it replaces and links to it. The chain undoes the
//! bound on backtracking, finds the bound that held at an earlier time, and offers weaker premises.
//! A variable's lower bound never exceeds its upper bound.

use std::num::NonZeroU32;

use bough_num::{DeltaRational, Rational};

use super::{Simplex, Var};

/// Which end of a variable's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// `var ≥ value`.
    Lower,
    /// `var ≤ value`.
    Upper,
}

impl Side {
    /// Both sides.
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// The other side.
    #[inline]
    pub fn opposite(self) -> Self {
        if self == Side::Lower { Side::Upper } else { Side::Lower }
    }

    /// The side of `x` that matches this side of `coefficient · x`.
    #[inline]
    pub fn times(self, coefficient: &Rational) -> Self {
        if coefficient.is_negative() { self.opposite() } else { self }
    }

    /// Whether `value` breaks the bound `limit` on this side.
    #[inline]
    pub fn exceeds(self, value: &DeltaRational, limit: &DeltaRational) -> bool {
        if self == Side::Lower { value < limit } else { value > limit }
    }

    /// The tightest integer bound that `limit` on this side implies for an integer.
    pub fn round_inwards(self, limit: &DeltaRational) -> Rational {
        if self == Side::Lower { limit.ceil() } else { limit.floor() }
    }
}

/// A place on the trail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct BoundId(NonZeroU32);

impl BoundId {
    /// How many bounds precede this one.
    #[inline]
    pub fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// An asserted bound.
pub struct Bound {
    /// The limit.
    pub value: DeltaRational,
    /// The variable bounded.
    pub var: Var,
    /// The end that is bounded.
    pub side: Side,
    /// The caller's name for the reason.
    pub tag: u32,
    pub(super) replaced: Option<BoundId>,
}

/// A bound's part in a Farkas combination.
#[derive(Clone, Debug)]
pub struct Premise {
    /// The tag that the bound was asserted with.
    pub tag: u32,
    /// The positive multiplier of `var ≤ value`, or of `-var ≤ -value`.
    pub weight: Rational,
}

impl Simplex {
    /// Asserts a bound. Returns false, and leaves a [`conflict`](Self::conflict), if it contradicts
    /// the opposite bound. Bounds on integer variables must be integers.
    pub fn assert_bound(&mut self, var: Var, side: Side, value: DeltaRational, tag: u32) -> bool {
        debug_assert!(!self.is_integer(var) || value.is_integer());
        if self.limit(var, side).is_some_and(|old| !side.exceeds(old, &value)) {
            return true;
        }
        if let Some(other) = self.bound(var, side.opposite())
            && side.exceeds(&other.value, &value)
        {
            self.conflict =
                [tag, other.tag].map(|tag| Premise { tag, weight: Rational::ONE }).into();
            return false;
        }
        let id = BoundId(NonZeroU32::MIN.saturating_add(self.trail.len() as u32));
        let replaced = self.variables[var.index()].bounds[side as usize].replace(id);
        self.trail.push(Bound { value, var, side, tag, replaced });
        true
    }

    /// The bounds in force, oldest first.
    #[inline]
    pub fn trail(&self) -> &[Bound] {
        &self.trail
    }

    /// Retracts all but the first `length` bounds.
    pub fn backtrack(&mut self, length: usize) {
        for bound in self.trail.drain(length.min(self.trail.len())..).rev() {
            self.variables[bound.var.index()].bounds[bound.side as usize] = bound.replaced;
        }
        self.checked = self.checked.min(length);
        self.sweep_if_due();
    }

    /// The bounds whose weighted sum is contradictory, after a failed assertion or check.
    pub fn conflict(&self) -> &[Premise] {
        &self.conflict
    }

    /// The tightest bound on one side of `var`.
    #[inline]
    pub fn bound(&self, var: Var, side: Side) -> Option<&Bound> {
        self.variables[var.index()].bounds[side as usize].map(|id| &self.trail[id.index()])
    }

    /// The value of the tightest bound on one side of `var`.
    #[inline]
    pub fn limit(&self, var: Var, side: Side) -> Option<&DeltaRational> {
        self.bound(var, side).map(|bound| &bound.value)
    }

    /// The value of the bound that `bound` replaced.
    pub fn limit_before(&self, bound: &Bound) -> Option<&DeltaRational> {
        bound.replaced.map(|id| &self.trail[id.index()].value)
    }

    /// The bound that was tightest when the trail had `length` entries.
    pub(super) fn bound_at(&self, var: Var, side: Side, length: usize) -> Option<&Bound> {
        let mut id = self.variables[var.index()].bounds[side as usize]?;
        while id.index() >= length {
            id = self.trail[id.index()].replaced?;
        }
        Some(&self.trail[id.index()])
    }

    /// Whether `var` has no bound.
    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        self.variables[var.index()].bounds == [None, None]
    }

    /// Whether the bounds of `var` leave it one value.
    #[inline]
    pub fn is_fixed(&self, var: Var) -> bool {
        matches!(Side::BOTH.map(|side| self.limit(var, side)), [Some(a), Some(b)] if a == b)
    }

    /// The distance between the standard parts of the bounds of `var`, if it has both.
    pub fn width(&self, var: Var) -> Option<Rational> {
        Some(&self.limit(var, Side::Upper)?.real - &self.limit(var, Side::Lower)?.real)
    }

    /// How many bounds precede the later bound of `var`.
    pub fn age(&self, var: Var) -> usize {
        self.variables[var.index()].bounds.iter().flatten().map(|id| id.index()).max().unwrap_or(0)
    }

    /// The tags of the bounds of `var`.
    pub fn tags(&self, var: Var) -> impl Iterator<Item = u32> {
        Side::BOTH.into_iter().filter_map(move |side| Some(self.bound(var, side)?.tag))
    }

    /// The side on which `value` breaks a bound of `var`.
    #[inline]
    pub fn violation(&self, var: Var, value: &DeltaRational) -> Option<Side> {
        if self.limit(var, Side::Lower).is_some_and(|limit| value < limit) {
            Some(Side::Lower)
        } else {
            self.limit(var, Side::Upper).is_some_and(|limit| value > limit).then_some(Side::Upper)
        }
    }
}
