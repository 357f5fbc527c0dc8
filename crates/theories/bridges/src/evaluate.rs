//! A bridge on a value, as a closed term over its three cases.
//!
//! The term shares its parts: n copies of an element take about 2 log n uses of `combine`, by doubling.

use bough_lang_sequences::SequenceTerms;
use bough_num::Rational;
use bough_term::{Bridge, Op, TermId, Terms};

use crate::source::{Kind, Source, in_halves};

/// The most different elements that are gone through one by one.
pub(crate) const MAX_LISTED: u64 = 200_000;
/// The most copies for a `combine` whose results may grow in step with them.
const MAX_GROWING_COPIES: u64 = 100_000;

/// The values of any number of containers, combined in order.
pub(crate) fn combine_all(terms: &mut Terms, bridge: Bridge, values: Vec<TermId>) -> TermId {
    in_halves(values, |a, b| bridge.combined(terms, a, b)).unwrap_or(bridge.empty)
}

fn body_of(terms: &Terms, lambda: TermId) -> TermId {
    terms.binder(lambda).map_or(lambda, |(_, body)| body)
}

/// Whether doubling a value makes it only a little longer to write down. Products and sequences do not.
pub(crate) fn doubles_cheaply(terms: &mut Terms, bridge: Bridge) -> bool {
    let parts = terms.subterms(&[body_of(terms, bridge.combine)], |part| terms.has_variable(part));
    !terms.has_call(bridge.combine)
        && parts.into_iter().all(|part| {
            let factors = terms.args(part).iter().filter(|&&arg| terms.has_variable(arg)).count();
            (terms.op(part) != Op::Mul || factors < 2) && !terms.is_sequence(part)
        })
}

/// `value` combined with itself, `count` times in all.
pub(crate) fn power(terms: &mut Terms, bridge: Bridge, value: TermId, count: &Rational) -> TermId {
    let two = Rational::from(2);
    let (mut doubled, mut rest, mut parts) = (value, count.clone(), Vec::new());
    while rest.is_positive() {
        if rest.rem_euclid(&two).is_one() {
            parts.push(doubled);
        }
        rest = rest.div_euclid(&two);
        if rest.is_positive() {
            doubled = bridge.combined(terms, doubled, doubled);
        }
    }
    combine_all(terms, bridge, parts)
}

/// The elements of a span, unless there is no room for them.
pub(crate) fn spanned(
    terms: &mut Terms,
    first: TermId,
    span: &Rational,
    room: u64,
) -> Option<Vec<TermId>> {
    let mut elements = vec![first];
    for offset in 1..span.to_u64().filter(|&span| span <= room)? {
        terms.meter().spend(1).ok()?;
        let rank = terms.rank(first)? + Rational::from(offset);
        elements.push(terms.nth_value(terms.sort(first), &rank));
    }
    Some(elements)
}

/// Nothing if the value is too large.
pub(crate) fn expand(terms: &mut Terms, bridge: Bridge, value: TermId) -> Option<TermId> {
    let pieces = terms.pieces(value)?;
    let size = pieces.iter().fold(Rational::ZERO, |size, piece| size + &piece.span * &piece.count);
    let is_set = Source::of_argument(terms, value).kind == Kind::Set;
    if !is_set && size > MAX_GROWING_COPIES.into() && !doubles_cheaply(terms, bridge) {
        return None;
    }
    let unit = body_of(terms, bridge.unit);
    if !terms.has_variable(unit) {
        let exponent = if is_set { size.min(Rational::ONE) } else { size };
        return Some(power(terms, bridge, unit, &exponent));
    }
    let mut parts = Vec::new();
    for piece in pieces {
        let room = MAX_LISTED.saturating_sub(parts.len() as u64);
        for element in spanned(terms, piece.first, &piece.span, room)? {
            terms.meter().spend(4).ok()?;
            let unit = bridge.unit_at(terms, element);
            parts.push(power(terms, bridge, unit, &piece.count));
        }
    }
    Some(combine_all(terms, bridge, parts))
}
