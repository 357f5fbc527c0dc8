//! Rewrites. A concatenation in normal form is flat, has no empty part, and no two literals side by
//! side, as far as that keeps it small: a few shared terms can stand for exponentially many parts.

use bough_num::Rational;
use bough_term::{Evaluation, Op, Rewritten, SortId, TermId, TermList, Terms};

use crate::equations;
use crate::evaluate::evaluate;
use crate::operator::{Operator, SequenceTerms};
use crate::runs::Runs;

const MAX_PARTS: usize = 128;
/// The length up to which literals are joined.
const MAX_JOINED: u64 = 1 << 12;

pub(crate) fn rewrite(terms: &mut Terms, term: TermId) -> Rewritten {
    let (args, sort) = (terms.arg_list(term), terms.sort(term));
    let simpler = match terms.seq_op(term) {
        Some(Operator::Concat) => return Rewritten::Done(concat(terms, sort, &args)),
        Some(Operator::Unit) => None,
        Some(operator) => {
            fold(terms, operator, sort, &args).or_else(|| simplify(terms, operator, &args))
        }
        None if terms.op(term) == Op::Eq && terms.is_sequence(args[0]) => {
            equations::simplify(terms, args[0], args[1])
        }
        None => None,
    };
    simpler.map_or(Rewritten::Done(term), Rewritten::Again)
}

/// The parts of a concatenation, or else the sequence itself unless it is empty.
pub fn parts(terms: &Terms, sequence: TermId) -> TermList {
    match terms.seq_op(sequence) {
        Some(Operator::Concat) => terms.arg_list(sequence),
        _ if terms.is_string_value(sequence) && Runs::read(terms, sequence).runs().is_empty() => {
            TermList::new()
        }
        _ => smallvec::smallvec![sequence],
    }
}

/// The elements of a sequence that is written with literals and units only.
pub fn listed(terms: &Terms, sequence: TermId) -> Option<Runs> {
    parts(terms, sequence).iter().try_fold(Runs::default(), |whole, &part| {
        match terms.seq_op(part) {
            Some(Operator::Unit) => Some(whole.then(Runs::of([terms.arg(part, 0)]))),
            _ => terms.is_string_value(part).then(|| whole.then(Runs::read(terms, part))),
        }
    })
}

fn concat(terms: &mut Terms, sort: SortId, args: &[TermId]) -> TermId {
    let flattens = args.iter().map(|&arg| parts(terms, arg).len()).sum::<usize>() <= MAX_PARTS;
    let mut all: Vec<TermId> = Vec::new();
    for &arg in args {
        let inner = parts(terms, arg);
        for &part in
            if flattens || inner.is_empty() { &inner[..] } else { std::slice::from_ref(&arg) }
        {
            let previous = all
                .last()
                .filter(|&&last| terms.is_string_value(last) && terms.is_string_value(part));
            let joined =
                previous.map(|&last| Runs::read(terms, last).then(Runs::read(terms, part)));
            match joined.filter(|joined| joined.len() <= MAX_JOINED.into()) {
                Some(joined) => {
                    all.pop();
                    all.push(joined.to_value(terms, sort));
                }
                None => all.push(part),
            }
        }
    }
    while all.len() > MAX_PARTS {
        all = all.chunks(MAX_PARTS).map(|chunk| terms.concat(sort, chunk)).collect();
    }
    terms.concat(sort, &all)
}

/// The result of an operator whose arguments are all written out.
fn fold(terms: &mut Terms, operator: Operator, sort: SortId, args: &[TermId]) -> Option<TermId> {
    let as_value = |&arg: &TermId| {
        if terms.is_value(arg) {
            return Some(arg);
        }
        let runs = listed(terms, arg)
            .filter(|runs| runs.runs().iter().all(|run| terms.is_value(run.0)))?;
        Some(runs.to_value(terms, terms.sort(arg)))
    };
    let values: TermList = args.iter().map(as_value).collect::<Option<_>>()?;
    let Evaluation::Value(value) = evaluate(terms, operator, sort, &values) else { return None };
    terms.spell(value).ok()
}

fn simplify(terms: &mut Terms, operator: Operator, args: &[TermId]) -> Option<TermId> {
    let (whole, sort) = (args[0], terms.sort(args[0]));
    let number = |at: usize| terms.as_number(args[at]);
    let is_empty = |at: usize| parts(terms, args[at]).is_empty();
    let is_length = |at: usize| {
        terms.seq_op(args[at]) == Some(Operator::Length) && terms.arg(args[at], 0) == whole
    };
    let is_zero = |at: usize| number(at).is_some_and(Rational::is_zero);
    match operator {
        Operator::Length => length(terms, whole),
        // Only a position that is surely in range may move to another sequence.
        Operator::Nth => {
            let parts = parts(terms, whole);
            let units =
                parts.iter().take_while(|&&part| terms.seq_op(part) == Some(Operator::Unit));
            units.map(|&unit| terms.arg(unit, 0)).nth(usize::try_from(number(1)?.to_u64()?).ok()?)
        }
        Operator::Extract if is_zero(1) && is_length(2) => Some(whole),
        Operator::Extract
            if is_empty(0)
                || is_length(1)
                || number(1).is_some_and(Rational::is_negative)
                || number(2).is_some_and(|count| !count.is_positive()) =>
        {
            Some(terms.concat(sort, &[]))
        }
        Operator::Update
            if is_empty(0) || is_empty(2) || number(1).is_some_and(Rational::is_negative) =>
        {
            Some(whole)
        }
        Operator::IndexOf if number(2).is_some_and(Rational::is_negative) => Some(terms.int(-1)),
        Operator::IndexOf
            if is_zero(2) && parts(terms, whole).starts_with(&parts(terms, args[1])) =>
        {
            Some(args[2])
        }
        Operator::Replace if args[1] == args[2] => Some(whole),
        Operator::Replace => {
            let rest = parts(terms, whole).strip_prefix(&parts(terms, args[1])[..])?.to_vec();
            Some(terms.concat(sort, &[&[args[2]], &rest[..]].concat()))
        }
        _ => None,
    }
}

fn length(terms: &mut Terms, sequence: TermId) -> Option<TermId> {
    let measured = match terms.seq_op(sequence)? {
        Operator::Unit => return Some(terms.int(1)),
        Operator::Concat => terms.arg_list(sequence),
        Operator::Update => smallvec::smallvec![terms.arg(sequence, 0)],
        _ => return None,
    };
    let lengths: TermList =
        measured.iter().map(|&part| terms.mk_seq(Operator::Length, &[part])).collect();
    Some(terms.sum(SortId::INT, &lengths))
}
