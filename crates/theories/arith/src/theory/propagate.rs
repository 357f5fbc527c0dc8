//! Implies the atoms that new bounds decide, directly or through one short definition.
//!
//! Of the inequalities on a variable only the tightest is implied; binary clauses set the rest.
//! An implication records just enough to find its premises if the search asks for them.

use bough_num::DeltaRational;
use bough_theory::{Context, Lit};

use super::atoms::{Atoms, Tests};
use crate::simplex::{Implied, Side, Simplex, Var};

/// Longer definitions seldom imply anything, and explain it with weak clauses.
const MAX_ROW_LENGTH: usize = 128;
/// The most implications that a token can name.
const MAX_IMPLICATIONS: usize = 1 << 27;

#[derive(Clone, Copy)]
pub(super) enum Implication {
    /// The bound with this tag is on the atom's own variable.
    Bound(u32),
    /// The bounds with these tags fix the atom's variable at its value.
    Fixed([u32; 2]),
    /// The definition of `slack` bounded the variable on `side` when the trail had this length.
    Row { slack: Var, length: u32, side: Side },
    /// The shortest path for this cell, among this many edges of the matrix of differences.
    Path { cell: u32, edges: u32 },
}

#[derive(Default)]
pub(super) struct Propagator {
    /// Indexed by token.
    pub(super) implications: Vec<Implication>,
    /// How many bounds of the trail each of the two steps has seen.
    seen_directly: usize,
    seen_in_rows: usize,
    rows: Vec<Var>,
    queued: Vec<bool>,
    implied: Vec<Implied>,
}

impl Propagator {
    #[inline]
    pub(super) fn is_due(&self, simplex: &Simplex) -> bool {
        self.seen_in_rows < simplex.trail().len() || !simplex.is_checked()
    }

    pub(super) fn backtrack(&mut self, bounds: usize, implications: usize) {
        self.seen_directly = self.seen_directly.min(bounds);
        self.seen_in_rows = self.seen_in_rows.min(bounds);
        self.implications.truncate(implications);
    }

    pub(super) fn imply_from_bounds(&mut self, cx: &mut Context, simplex: &Simplex, atoms: &Atoms) {
        let start = std::mem::replace(&mut self.seen_directly, simplex.trail().len());
        for bound in &simplex.trail()[start..] {
            let Some(tests) = atoms.on(bound.var).filter(|tests| tests.unassigned > 0) else {
                continue;
            };
            let limits = (&bound.value, simplex.limit_before(bound));
            self.imply_tests(cx, tests, bound.side, limits, Implication::Bound(bound.tag));
            if !tests.equal.is_empty()
                && let Some(other) = simplex.bound(bound.var, bound.side.opposite())
                && other.value == bound.value
                && let Ok(at) = tests.equal.binary_search_by(|entry| entry.0.cmp(&bound.value))
            {
                self.imply(cx, tests.equal[at].1, Implication::Fixed([bound.tag, other.tag]));
            }
        }
    }

    pub(super) fn imply_from_rows(&mut self, cx: &mut Context, simplex: &Simplex, atoms: &Atoms) {
        let length = simplex.trail().len();
        self.queued.resize(simplex.variable_count(), false);
        for bound in &simplex.trail()[std::mem::replace(&mut self.seen_in_rows, length)..] {
            let itself = [bound.var];
            for &slack in
                if simplex.is_slack(bound.var) { &itself } else { simplex.users(bound.var) }
            {
                if !std::mem::replace(&mut self.queued[slack.index()], true) {
                    self.rows.push(slack);
                }
            }
        }
        let mut implied = std::mem::take(&mut self.implied);
        while let Some(slack) = self.rows.pop() {
            self.queued[slack.index()] = false;
            if simplex.definition(slack).len() > MAX_ROW_LENGTH {
                continue;
            }
            simplex.implied_bounds(slack, |var| atoms.has_unassigned(var), &mut implied);
            for Implied { var, side, mut value } in implied.drain(..) {
                let Some(tests) = atoms.on(var) else { continue };
                if simplex.is_integer(var) {
                    value = side.round_inwards(&value).into();
                }
                let why = Implication::Row { slack, length: length as u32, side };
                self.imply_tests(cx, tests, side, (&value, simplex.limit(var, side)), why);
            }
        }
        self.implied = implied;
    }

    /// Implies what follows when the limit on `side` goes from `old` to `new`.
    fn imply_tests(
        &mut self,
        cx: &mut Context,
        tests: &Tests,
        side: Side,
        (new, old): (&DeltaRational, Option<&DeltaRational>),
        why: Implication,
    ) {
        let below = tests.at_most.partition_point(|entry| entry.0 < *new);
        let nearest = match side {
            Side::Upper => tests.at_most.get(below).map(|entry| entry.1),
            Side::Lower => tests.at_most[..below].last().map(|entry| !entry.1),
        };
        nearest.into_iter().for_each(|lit| self.imply(cx, lit, why));
        if tests.equal.is_empty() {
            return;
        }
        // The equalities that a limit excludes are a prefix for a lower one, else a suffix.
        let border = |limit: &DeltaRational| {
            tests
                .equal
                .partition_point(|entry| side.exceeds(&entry.0, limit) == (side == Side::Lower))
        };
        let excluded = match side {
            Side::Lower => old.map_or(0, border)..border(new),
            Side::Upper => border(new)..old.map_or(tests.equal.len(), border),
        };
        for (_, lit) in tests.equal.get(excluded).unwrap_or_default() {
            self.imply(cx, !*lit, why);
        }
    }

    #[inline]
    pub(super) fn imply(&mut self, cx: &mut Context, lit: Lit, why: Implication) {
        if cx.value(lit) != Some(true)
            && !cx.in_conflict()
            && self.implications.len() < MAX_IMPLICATIONS
        {
            self.implications.push(why);
            cx.imply(lit, self.implications.len() as u32 - 1);
        }
    }
}
