//! Rewrites: each operator on constructors, and the heads of sets whose form gives them away.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_term::{Op, Rewritten, SortId, TermId, Terms};

use crate::evaluate::evaluate;
use crate::operator::{ListTerms, Operator, Shape};

pub(crate) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    let args = terms.arg_list(term);
    let simpler = match terms.list_op(term) {
        Some(operator @ (Operator::Suffix | Operator::Gcs | Operator::Length))
            if args.iter().all(|&arg| terms.is_value(arg)) =>
        {
            evaluate(terms, operator, terms.sort(term), &args)
        }
        Some(Operator::Suffix) => suffix(terms, args[0], args[1]),
        Some(Operator::Gcs) => Some(gcs(terms, args[0], args[1])),
        Some(Operator::Length) => length(terms, args[0]),
        Some(Operator::Content) => content(terms, args[0]),
        Some(Operator::Heads) => heads(terms, args[0]),
        _ => None,
    };
    Rewritten::towards(simpler, term)
}

/// The heads that a term is written with, and what follows them.
fn peel(terms: &Terms, mut list: TermId) -> (Vec<TermId>, TermId) {
    let (shape, mut heads) = (Shape::of_list(terms, list), Vec::new());
    while let Some((head, tail)) = shape.split(terms, list) {
        heads.push(head);
        list = tail;
    }
    let _ = terms.meter().spend(heads.len() as u64);
    (heads, list)
}

/// Whether `part` is a suffix of `whole` by the way in which they are written.
fn is_written_in(terms: &Terms, part: TermId, whole: TermId) -> bool {
    let shape = Shape::of_list(terms, part);
    let tails = std::iter::successors(Some(whole), |&rest| Some(shape.split(terms, rest)?.1));
    shape.is_nil(terms, part) || tails.take_while(|&rest| rest >= part).any(|rest| rest == part)
}

fn suffix(terms: &mut Terms, part: TermId, whole: TermId) -> Option<TermId> {
    if is_written_in(terms, part, whole) {
        return Some(TermId::TRUE);
    }
    is_written_in(terms, whole, part).then(|| terms.eq(part, whole))
}

fn gcs(terms: &mut Terms, a: TermId, b: TermId) -> TermId {
    let shorter = [(a, b), (b, a)].into_iter().find(|&(a, b)| is_written_in(terms, a, b));
    shorter.map_or_else(|| terms.list(Operator::Gcs, &[a, b]), |(part, _)| part)
}

fn length(terms: &mut Terms, list: TermId) -> Option<TermId> {
    let (heads, rest) = Some(peel(terms, list)).filter(|peeled| !peeled.0.is_empty())?;
    let parts = [terms.int(heads.len()), terms.list(Operator::Length, &[rest])];
    Some(terms.sum(SortId::INT, &parts))
}

fn content(terms: &mut Terms, list: TermId) -> Option<TermId> {
    let shape = Shape::of_list(terms, list);
    if !matches!(terms.op(list), Op::Construct(_)) {
        return None;
    }
    let (heads, rest) = peel(terms, list);
    let mut parts: Vec<TermId> =
        heads.into_iter().map(|head| terms.collection(Set::Single, &[head])).collect();
    if !shape.is_nil(terms, rest) {
        parts.push(terms.list(Operator::Content, &[rest]));
    }
    Some(terms.union(shape.element, &parts))
}

fn heads(terms: &mut Terms, set: TermId) -> Option<TermId> {
    let (shape, args) = (Shape::of_members(terms, set), terms.arg_list(set));
    if terms.list_op(set) == Some(Operator::Suffixes) {
        return Some(terms.list(Operator::Content, &args));
    }
    match terms.collection_op(set)? {
        Set::Union => {
            let parts: Vec<TermId> =
                args.iter().map(|&part| terms.list(Operator::Heads, &[part])).collect();
            Some(terms.union(shape.element, &parts))
        }
        Set::Single => Some(terms.collection(Set::Single, &[shape.split(terms, args[0])?.0])),
        Set::Empty => Some(terms.union(shape.element, &[])),
        _ => None,
    }
}
