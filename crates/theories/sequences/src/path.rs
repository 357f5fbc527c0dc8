//! A way through windows, with the conditions under which it exists in any assignment.
//!
//! Of bounds that differ only in their constant the strongest is kept, so a path that goes round a
//! cycle many times still has a short clause.

use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::{Linear, Op, SortId, TermId, Terms};
use bough_theory::{Context, Lit, Node};
use rustc_hash::FxHashMap;

use crate::hints::{Hints, quotient};
use crate::layout::{Hop, Source};
use crate::registry::Registry;

/// The position that `hops` lead to from `position`.
pub(crate) fn position_after(registry: &Registry, position: Linear, hops: &[Hop]) -> Linear {
    hops.iter().fold(position, |position, hop| {
        let (sides, side) = (&registry.windows[hop.window as usize].sides, usize::from(hop.side));
        position - &sides[side].1 + &sides[1 - side].1
    })
}

pub(crate) struct Path {
    /// The sequence and the position where it ends.
    sequence: TermId,
    position: Linear,
    equal: Vec<(Node, Node)>,
    /// Forms that are at least 0, and where the one with given monomials is.
    bounds: Vec<Linear>,
    bound_at: FxHashMap<Linear, usize>,
    /// Forms that are not 0.
    nonzero: Vec<Linear>,
    /// A form, and a number that divides it.
    multiple: Option<(Linear, Rational)>,
}

impl Path {
    pub(crate) fn new(cx: &Context, registry: &Registry, source: &Source, hops: &[Hop]) -> Self {
        let known = &registry.known[source.known];
        let mut path = Self {
            sequence: known.sequence,
            position: source.form(registry),
            equal: Vec::new(),
            bounds: Vec::new(),
            bound_at: FxHashMap::default(),
            nonzero: Vec::new(),
            multiple: None,
        };
        // A window has only positions that are in range, and so has a sequence of its own parts.
        if hops.is_empty()
            && cx.terms.seq_op(known.origin) == Some(Operator::Nth)
            && known.content == known.origin
        {
            path.require(cx.terms, path.position.clone());
            path.require(cx.terms, path.position.below(registry.length(path.sequence)));
        }
        path.walk(cx, registry, hops);
        path
    }

    /// If the hops go round a cycle that shifts positions by a number, the path to `target` that goes
    /// round it any number of times. The bounds are linear, so those of the first and the last lap
    /// imply the others.
    pub(crate) fn with_any_laps(
        cx: &mut Context,
        registry: &Registry,
        [source, target]: [&Source; 2],
        hops: &[Hop],
        hints: &mut Hints,
    ) -> Option<Self> {
        let mut seen = FxHashMap::default();
        let (start, end) =
            hops.iter().enumerate().find_map(|(at, hop)| Some((seen.insert(hop, at)?, at)))?;
        let (lead, lap, mut tail) = (&hops[..start], &hops[start..end], &hops[end..]);
        while let Some(rest) = tail.strip_prefix(lap) {
            tail = rest;
        }
        let step = position_after(registry, Linear::default(), lap);
        // How far all laps together must shift the position.
        let distance = target.form(registry)
            - &position_after(registry, source.form(registry), &[lead, tail].concat());
        let has_hole = lap.iter().any(|hop| registry.windows[hop.window as usize].hole.is_some());
        let is_shift = step.monomials.is_empty() && !step.constant.is_zero();
        if has_hole || !is_shift || distance.monomials.is_empty() {
            return None;
        }
        let mut path = Self::new(cx, registry, source, &hops[..end]);
        let further = distance - &step;
        if hints.are_wanted() {
            let sign = &step.constant / step.constant.abs();
            let laps = quotient(cx.terms, &further, &step.constant.abs()).scaled(&sign) + 1;
            let entry = hints.start(cx.terms, registry, source, lead);
            let sequence =
                registry.windows[lap[0].window as usize].sides[usize::from(lap[0].side)].0;
            let some_lap = hints.stride(cx.terms, (sequence, &entry), &step.constant, &laps);
            hints.walk(cx.terms, registry, some_lap, lap);
            let end = hints.walk(cx.terms, registry, entry + &further + &step, tail);
            hints.read(cx.terms, registry.known[target.known].sequence, &end);
        }
        path.position = path.position + &further - &step;
        path.walk(cx, registry, lap);
        path.walk(cx, registry, tail);
        let onwards = if step.constant.is_positive() { further.clone() } else { -&further };
        path.require(cx.terms, onwards);
        path.multiple =
            Some((further, step.constant.abs())).filter(|multiple| !multiple.1.is_one());
        Some(path)
    }

    fn walk(&mut self, cx: &Context, registry: &Registry, hops: &[Hop]) {
        let _ = cx.terms.meter().spend(8 * hops.len() as u64);
        for hop in hops {
            let (window, side) = (&registry.windows[hop.window as usize], usize::from(hop.side));
            let ((near, near_start), (far, far_start)) =
                (&window.sides[side], &window.sides[1 - side]);
            self.move_to(cx, *near);
            let offset = self.position.at_least(near_start);
            window.bounds(&offset).for_each(|bound| self.require(cx.terms, bound));
            self.nonzero.extend(window.hole.iter().map(|hole| offset.at_least(hole)));
            (self.sequence, self.position) = (*far, offset + far_start);
        }
    }

    /// Goes on to an equal sequence.
    pub(crate) fn move_to(&mut self, cx: &Context, sequence: TermId) {
        self.equal.extend(cx.node(self.sequence).zip(cx.node(sequence)));
        self.sequence = sequence;
    }

    fn require(&mut self, terms: &Terms, bound: Linear) {
        let is_length = |(leaf, factor): &(TermId, Rational)| {
            factor.is_positive() && terms.seq_op(*leaf) == Some(Operator::Length)
        };
        if !bound.constant.is_negative() && bound.monomials.iter().all(is_length) {
            return;
        }
        let key = Linear { monomials: bound.monomials.clone(), ..Linear::default() };
        let at = *self.bound_at.entry(key).or_insert(self.bounds.len());
        match self.bounds.get_mut(at) {
            Some(known) if bound.constant < known.constant => *known = bound,
            Some(_) => {}
            None => self.bounds.push(bound),
        }
    }

    /// The true literals and the formulas, true of the numbers, under which the path exists.
    pub(crate) fn conditions(&self, cx: &mut Context) -> (Vec<Lit>, Vec<TermId>) {
        let mut formulas: Vec<TermId> =
            self.bounds.iter().map(|bound| bound.is_natural(cx.terms)).collect();
        for form in self.nonzero.iter().filter(|form| !form.monomials.is_empty()) {
            let is_zero = form.is_zero(cx.terms);
            formulas.push(cx.terms.not(is_zero));
        }
        if let Some((form, divisor)) = &self.multiple {
            let args = [form.term(cx.terms), cx.terms.int(divisor.clone())];
            let remainder = cx.terms.mk(Op::Mod, SortId::INT, &args);
            formulas.push((-&Linear::leaf(remainder)).is_natural(cx.terms));
        }
        (cx.explain_equal(&self.equal), formulas)
    }

    /// Requires the bounds of a path through the same windows too, and so of all paths between the two.
    pub(crate) fn widen(&mut self, cx: &Context, other: Self) {
        other.bounds.into_iter().for_each(|bound| self.require(cx.terms, bound));
    }

    /// Requires that it ends at `target`, or at most so many positions before and after it.
    pub(crate) fn arrive(
        &mut self,
        cx: &Context,
        registry: &Registry,
        target: &Source,
        [before, after]: [i64; 2],
    ) {
        self.move_to(cx, registry.known[target.known].sequence);
        let gap = self.position.at_least(&target.form(registry));
        self.require(cx.terms, gap.clone() + before);
        self.require(cx.terms, -&gap + after);
    }
}

/// Has the search decide those of the conditions that are open. Says whether there were any.
pub(crate) fn decide(cx: &mut Context, conditions: &[TermId]) -> bool {
    let open: Vec<TermId> =
        conditions.iter().copied().filter(|&condition| cx.truth(condition).is_none()).collect();
    open.iter().for_each(|&condition| cx.split(condition));
    !open.is_empty()
}
