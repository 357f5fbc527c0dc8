//! What the operators give on values. Values are hash-consed, so a suffix is found by its handle.

use bough_lang_collections::{Operator as Set, evaluate as sets};
use bough_num::Rational;
use bough_term::{Evaluation, SortId, TermId, Terms};

use crate::operator::{Operator, Shape};

/// The most members of a set that are listed one by one.
pub const MAX_LISTED: u64 = 1_000_000;

/// A list and all its suffixes, longest first.
fn suffixes(terms: &Terms, list: TermId) -> Vec<TermId> {
    let shape = Shape::of_list(terms, list);
    let all: Vec<TermId> =
        std::iter::successors(Some(list), |&rest| Some(shape.split(terms, rest)?.1)).collect();
    let _ = terms.meter().spend(all.len() as u64 / 4);
    all
}

/// A tail is older than any list built on it, so the younger of two lists is no suffix of the other.
fn greatest_common_suffix(terms: &Terms, mut a: TermId, mut b: TermId) -> TermId {
    let shape = Shape::of_list(terms, a);
    while a != b
        && let Some((_, tail)) = shape.split(terms, a.max(b))
    {
        let _ = terms.meter().spend(1);
        (a, b) = (a.min(b), tail);
    }
    a
}

/// The members of a set value, unless they are too many.
pub fn members(terms: &mut Terms, set: TermId) -> Option<Vec<TermId>> {
    let mut members = Vec::new();
    for piece in terms.pieces(set)? {
        let room = MAX_LISTED.saturating_sub(members.len() as u64);
        let span = piece.span.to_u64().filter(|&span| span <= room)?;
        members.push(piece.first);
        for offset in 1..span {
            terms.meter().spend(1).ok()?;
            let rank = terms.rank(piece.first)? + Rational::from(offset);
            members.push(terms.nth_value(terms.sort(piece.first), &rank));
        }
    }
    Some(members)
}

/// The set value with these members, joined in halves.
pub fn set_of(terms: &mut Terms, sort: SortId, members: &[TermId]) -> Option<TermId> {
    if members.is_empty() {
        return Some(terms.default_value(sort));
    }
    let mut apply = |operator, args: &[TermId]| match sets::evaluate(terms, operator, sort, args) {
        Evaluation::Value(value) => terms.meter().spend(1).ok().map(|()| value),
        _ => None,
    };
    let mut distinct = members.to_vec();
    distinct.sort_unstable();
    distinct.dedup();
    let mut parts: Vec<TermId> =
        distinct.iter().map(|&member| apply(Set::Single, &[member])).collect::<Option<_>>()?;
    while parts.len() > 1 {
        let join =
            |pair: &[TermId]| if let [odd] = *pair { Some(odd) } else { apply(Set::Union, pair) };
        parts = parts.chunks(2).map(join).collect::<Option<_>>()?;
    }
    parts.pop()
}

fn heads_of(terms: &mut Terms, sort: SortId, lists: &[TermId]) -> Option<TermId> {
    let head = |&list: &TermId| Some(Shape::of_list(terms, list).split(terms, list)?.0);
    let heads: Vec<TermId> = lists.iter().filter_map(head).collect();
    set_of(terms, sort, &heads)
}

/// Nothing if the result is too large.
pub fn evaluate(
    terms: &mut Terms,
    operator: Operator,
    sort: SortId,
    args: &[TermId],
) -> Option<TermId> {
    match operator {
        Operator::Suffix => {
            Some((greatest_common_suffix(terms, args[0], args[1]) == args[0]).into())
        }
        Operator::Gcs => Some(greatest_common_suffix(terms, args[0], args[1])),
        Operator::Length => Some(terms.int(suffixes(terms, args[0]).len() - 1)),
        Operator::Suffixes => set_of(terms, sort, &suffixes(terms, args[0])),
        Operator::Content => heads_of(terms, sort, &suffixes(terms, args[0])),
        Operator::Heads | Operator::CellHeads => {
            let lists = members(terms, args[0])?;
            heads_of(terms, sort, &lists)
        }
        Operator::Between => {
            let shared = greatest_common_suffix(terms, args[0], args[1]);
            let mut lists = suffixes(terms, args[1]);
            lists.retain(|&list| list > shared);
            heads_of(terms, sort, &lists)
        }
    }
}
