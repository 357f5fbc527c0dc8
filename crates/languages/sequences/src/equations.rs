//! Splits a word equation between normal forms wherever the two sides surely have equal lengths.
//!
//! That strips common ends, equates leading units, and cuts `x a y u = y b x v` after the `y` and `x`.
//! Every piece is smaller than the equation, so the splitting ends.

use bough_num::Rational;
use bough_term::{Linear, SortId, TermId, Terms};

use crate::operator::{Operator, SequenceTerms};
use crate::rules::parts;
use crate::runs::Runs;

/// A simpler formula that says `a = b`, if there is one.
pub(crate) fn simplify(terms: &mut Terms, a: TermId, b: TermId) -> Option<TermId> {
    let (sort, sides) = (terms.sort(a), [parts(terms, a).to_vec(), parts(terms, b).to_vec()]);
    if [a, b].iter().all(|&side| terms.seq_op(side) == Some(Operator::Unit)) {
        return Some(terms.eq(terms.arg(a, 0), terms.arg(b, 0)));
    }
    if [a, b].iter().all(|&side| terms.seq_op(side) != Some(Operator::Concat))
        && sides.iter().all(|side| !side.is_empty())
    {
        return None;
    }
    let excess = length(terms, &sides[0]) - &length(terms, &sides[1]);
    if [-&excess, excess].iter().any(|excess| {
        excess.constant.is_positive()
            && excess.monomials.iter().all(|monomial| monomial.1.is_positive())
    }) {
        return Some(TermId::FALSE);
    }
    if let Some(other) = (0..2).find(|&side| sides[1 - side].is_empty() && sides[side].len() > 1) {
        let empty = terms.concat(sort, &[]);
        let all: Vec<TermId> = sides[other].iter().map(|&part| terms.eq(part, empty)).collect();
        return Some(terms.and(&all));
    }
    [false, true].into_iter().find_map(|backwards| split(terms, sort, &sides, backwards))
}

/// A length in which each part that is neither a unit nor a literal stands for its own.
fn length(terms: &Terms, parts: &[TermId]) -> Linear {
    parts.iter().fold(Linear::default(), |sum, &part| match terms.seq_op(part) {
        Some(Operator::Unit) => sum + 1,
        _ if terms.is_string_value(part) => sum + &Linear::number(Runs::read(terms, part).len()),
        _ => sum + &Linear::leaf(part),
    })
}

/// Cuts both sides at the first place, seen from one end, that they are equally far from it.
fn split(
    terms: &mut Terms,
    sort: SortId,
    sides: &[Vec<TermId>; 2],
    backwards: bool,
) -> Option<TermId> {
    let ordered = |mut parts: Vec<TermId>| {
        if backwards {
            parts.reverse();
        }
        parts
    };
    let mut sides = sides.clone().map(ordered);
    let ends = [0, 1].map(|side| {
        let mut sum = Linear::default();
        let end = |&part| {
            sum = std::mem::take(&mut sum) + &length(terms, &[part]);
            sum.clone()
        };
        sides[side].iter().map(end).collect::<Vec<Linear>>()
    });
    let _ = terms.meter().spend((ends[0].len() * ends[1].len()) as u64 / 8);
    // One side ends a part there. The other does too, or is that far from the end of a literal.
    let pairs =
        (0..ends[0].len()).flat_map(|left| (0..ends[1].len()).map(move |right| [left, right]));
    let (cut, longer, surplus) = pairs
        .filter(|cut| ends[0][cut[0]].monomials == ends[1][cut[1]].monomials)
        .find_map(|cut| {
            let gap = &ends[0][cut[0]].constant - &ends[1][cut[1]].constant;
            let (longer, surplus) = (usize::from(gap.is_negative()), gap.abs());
            let part = sides[longer][cut[longer]];
            let is_inner = if surplus.is_zero() {
                (0..2).any(|side| cut[side] + 1 < sides[side].len())
            } else {
                terms.is_string_value(part) && surplus < Runs::read(terms, part).len()
            };
            is_inner.then_some((cut, longer, surplus))
        })?;
    if !surplus.is_zero() {
        let string = Runs::read(terms, sides[longer][cut[longer]]);
        let at = if backwards { surplus } else { string.len() - surplus };
        let halves = [string.slice(&Rational::ZERO, &at), string.slice(&at, &string.len())]
            .map(|half| half.to_value(terms, sort));
        sides[longer].splice(cut[longer]..=cut[longer], ordered(halves.to_vec()));
    }
    let near = [0, 1].map(|side| terms.concat(sort, &ordered(sides[side][..=cut[side]].to_vec())));
    let far =
        [0, 1].map(|side| terms.concat(sort, &ordered(sides[side][cut[side] + 1..].to_vec())));
    let both = [near, far].map(|[left, right]| terms.eq(left, right));
    Some(terms.and(&both))
}
