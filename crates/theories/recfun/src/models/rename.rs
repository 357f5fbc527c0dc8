//! Reuses a value for a target that differs from its own only in which elements its collections hold.
//!
//! The nth element of one target's collections is renamed to the nth of the other's. Evaluation says
//! whether that worked. The halves of a set are alike in this way, so n elements take log n splits.

use bough_num::Rational;
use bough_term::{Op, Piece, Substitution, TermId, Terms};
use bough_theory::Model;

use super::{Target, magnitude};

const MAX_ELEMENTS: u64 = 2_000_000;

/// The target with the size of each collection in place of its value; none if it has no collection.
pub(crate) fn outline(terms: &mut Terms, target: &Target) -> Option<Target> {
    let mut outline = target.clone();
    for (_, value) in &mut outline.probes {
        if let Op::TheoryValue(_) = terms.op(*value) {
            *value = magnitude(terms, *value).map_or(*value, |size| terms.int(size));
        }
    }
    (outline != *target).then_some(outline)
}

fn elements(terms: &mut Terms, value: TermId) -> Option<Vec<TermId>> {
    let mut elements = Vec::new();
    for Piece { first, span, .. } in terms.pieces(value).unwrap_or_default() {
        elements.push(first);
        for offset in 1..span.to_u64().filter(|&span| span <= MAX_ELEMENTS)? {
            let rank = terms.rank(first)? + Rational::from(offset);
            elements.push(terms.nth_value(terms.sort(first), &rank));
        }
    }
    Some(elements)
}

/// A value for `target`, made from `value`, which meets `source`. The two have the same outline.
pub(crate) fn rename(
    terms: &mut Terms,
    model: &mut Model,
    source: &Target,
    value: TermId,
    target: &Target,
) -> Option<TermId> {
    let mut names = Substitution::default();
    for (old, new) in source.probes.iter().zip(&target.probes) {
        names.extend(elements(terms, old.1)?.into_iter().zip(elements(terms, new.1)?));
    }
    terms.meter().spend(names.len() as u64).ok()?;
    let renamed = terms.replace(value, names);
    let meets = |&(probe, expected): &(TermId, TermId)| {
        let closed = terms.instantiate(probe, &[target.subject], &[renamed]);
        model.evaluate(terms, closed) == Ok(expected)
    };
    (target.probes.iter().all(meets) && terms.is_value(renamed)).then_some(renamed)
}
