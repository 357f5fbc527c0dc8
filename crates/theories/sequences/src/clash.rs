//! The lemmas for two different known elements that meet.
//!
//! One clause covers the whole path. There can be exponentially many paths, so a window that keeps
//! being crossed at one position also gets an axiom there, whose reads let the search learn about parts
//! of paths. Two literals that clash are ruled out at all neighbouring alignments at once.

use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::{Linear, TermId};
use bough_theory::{Context, Lemma, Rule};
use rustc_hash::FxHashMap;

use crate::hints::Hints;
use crate::layout::{Hop, Layout, Source};
use crate::path::{Path, decide, position_after};
use crate::registry::{Once, Registry};

/// The number of path lemmas that may cross a window at one position before it gets its axiom.
const CROSSINGS_BEFORE_AXIOM: u32 = 16;
/// How many known elements on either side of a clash are sought in the other literal.
const CONTEXT: i64 = 8;

/// Says that if the path from one known element ends at the other, they are equal.
pub(crate) fn refute(
    cx: &mut Context,
    registry: &Registry,
    layout: &Layout,
    ends: [&Source; 2],
    hops: &[Hop],
) {
    let mut hints = Hints::new(cx);
    let laps = Path::with_any_laps(cx, registry, ends, hops, &mut hints);
    let (path, equality) = match laps
        .is_none()
        .then(|| misaligned(cx, registry, layout, ends, hops, &mut hints))
        .flatten()
    {
        Some(path) => (path, None),
        None => {
            let mut path = laps.unwrap_or_else(|| {
                hints.follow(cx.terms, registry, ends, hops);
                Path::new(cx, registry, ends[0], hops)
            });
            path.arrive(cx, registry, ends[1], [0, 0]);
            let [a, b] = ends.map(|end| end.element);
            (path, (!cx.terms.is_value(a) || !cx.terms.is_value(b)).then(|| equality(cx, a, b)))
        }
    };
    let (premises, conditions) = path.conditions(cx);
    let conclusions: Vec<TermId> =
        conditions.iter().map(|&condition| cx.terms.not(condition)).chain(equality).collect();
    cx.lemma(
        Lemma::new(hints.justify(Rule::SequencesSamePosition), &conclusions)
            .given(&premises)
            .passive(),
    );
    decide(cx, &conditions);
}

/// An equality that the e-graph hears of. One between numbers might otherwise stay with arithmetic.
fn equality(cx: &mut Context, a: TermId, b: TermId) -> TermId {
    let equality = cx.terms.eq(a, b);
    if cx.terms.sort(a).is_numeric() {
        cx.introduce(equality);
    }
    equality
}

/// For two literals, conditions that cannot hold: a stretch of the shorter takes the path, and lands in
/// the longer between two places where it occurs.
fn misaligned(
    cx: &mut Context,
    registry: &Registry,
    layout: &Layout,
    mut ends: [&Source; 2],
    hops: &[Hop],
    hints: &mut Hints,
) -> Option<Path> {
    let literal = |end: &Source| {
        let known = Some(&registry.known[end.known]).filter(|known| known.is_literal)?;
        Some(Runs::read(cx.terms, known.content).elements().collect::<Vec<TermId>>())
    };
    let (mut literals, mut hops) = ([literal(ends[0])?, literal(ends[1])?], hops.to_vec());
    if literals[0].len() > literals[1].len() {
        literals.reverse();
        ends.reverse();
        hops = hops.into_iter().rev().map(Hop::reversed).collect();
    }
    // How many known elements before and after the clash go the same way.
    let mut before = CONTEXT.min(ends[0].offset).min(ends[1].offset);
    let mut after =
        (0..2).map(|end| literals[end].len() as i64 - 1 - ends[end].offset).fold(CONTEXT, i64::min);
    let mut position = ends[0].position.clone();
    for hop in &hops {
        let (window, side) = (&registry.windows[hop.window as usize], usize::from(hop.side));
        let value = |form: &Linear| form.value(&layout.values);
        let offset = position - value(&window.sides[side].1);
        let reach = |room: Rational| {
            if window.hole.is_some() { 0 } else { room.to_i64().unwrap_or(CONTEXT) }
        };
        before = before.min(reach(offset.clone()));
        for limit in &window.limits {
            after = after.min(reach(value(limit) - &offset - Rational::ONE));
        }
        position = offset + value(&window.sides[1 - side].1);
    }
    let shifted = |end: &Source, shift: i64| Source { offset: end.offset + shift, ..end.clone() };
    let (first, target) = (shifted(ends[0], -before), shifted(ends[1], -before));
    let stretch = &literals[0][first.offset as usize..=(ends[0].offset + after) as usize];
    let is_absent = |at: &usize| !literals[1][*at..].starts_with(stretch);
    let left = (0..target.offset as usize).rev().take_while(is_absent).count();
    let right = (target.offset as usize + 1..=literals[1].len() - stretch.len())
        .take_while(is_absent)
        .count();
    if hints.are_wanted() {
        for shift in -before..=after {
            hints.follow(cx.terms, registry, [&shifted(ends[0], shift), ends[1]], &hops);
        }
    }
    let mut path = Path::new(cx, registry, &first, &hops);
    path.widen(cx, Path::new(cx, registry, &shifted(ends[0], after), &hops));
    path.arrive(cx, registry, &target, [left as i64, right as i64]);
    Some(path)
}

/// How often path lemmas have crossed each window at each offset.
#[derive(Default)]
pub(crate) struct Crossings(FxHashMap<(u32, Linear), u32>);

impl Crossings {
    pub(crate) fn record(
        &mut self,
        cx: &mut Context,
        registry: &mut Registry,
        source: &Source,
        hops: &[Hop],
    ) {
        let mut position = source.form(registry);
        for hop in hops {
            let offset = position
                .at_least(&registry.windows[hop.window as usize].sides[usize::from(hop.side)].1);
            let count = self.0.entry((hop.window, offset.clone())).or_default();
            *count += 1;
            if *count == CROSSINGS_BEFORE_AXIOM
                && registry.done.insert(Once::Crossing(hop.window, offset.term(cx.terms)))
            {
                read_across(cx, registry, hop.window, &offset);
            }
            position = position_after(registry, position, &[*hop]);
        }
    }
}

/// Says that the two sides of a window have the same element at an offset that is in it.
fn read_across(cx: &mut Context, registry: &Registry, window: u32, offset: &Linear) {
    let window = &registry.windows[window as usize];
    let holes = window.hole.iter().map(|hole| offset.at_least(hole).is_zero(cx.terms));
    let mut conclusions: Vec<TermId> = holes.collect();
    conclusions.extend(window.bounds(offset).map(|bound| bound.negative().is_natural(cx.terms)));
    let [a, b] = window.sides.each_ref().map(|(sequence, start)| {
        let position = (start.clone() + offset).term(cx.terms);
        cx.terms.mk_seq(Operator::Nth, &[*sequence, position])
    });
    conclusions.push(equality(cx, a, b));
    let mut hints = Hints::new(cx);
    hints.cross(cx.terms, window, offset);
    cx.lemma(Lemma::new(hints.justify(Rule::SequencesWindow), &conclusions).about(window.origin));
}
