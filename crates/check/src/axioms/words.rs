//! Sequences as words: the laws of concatenation, and the operators on sequences that are written out.

use bough_lang_sequences::Operator::*;
use bough_lang_sequences::SequenceTerms;
use bough_lang_sequences::runs::Runs;
use bough_num::Rational;
use bough_term::TermId;
use rustc_hash::FxHashSet;

use super::{Builder, Clause, axioms};

axioms! {
    REGROUP = "regroup" by regroup;
    CUT = "cut" by cut;
    COMPUTE = "compute" by compute;
}

/// The most elements of an argument of `compute`.
const MAX_WRITTEN: u64 = 1 << 16;

/// The parts of a sequence, where the characters of a string count as parts.
fn flatten(cx: &Builder<'_>, root: TermId, opened: &FxHashSet<TermId>) -> Option<Runs> {
    let (mut parts, mut stack) = (Runs::default(), vec![root]);
    while let Some(term) = stack.pop() {
        cx.affords(1 + cx.args(term).len())?;
        if cx.seq_op(term) == Some(Concat) && opened.contains(&term) {
            stack.extend(cx.args(term).iter().rev());
        } else if cx.is_string_value(term) {
            parts = parts.then(Runs::read(cx, term));
        } else {
            parts.push(term, Rational::ONE);
        }
    }
    Some(parts)
}

/// `a = b`, if they have the same parts once the concatenations that the step goes on to list are opened.
fn regroup(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b, ref opened @ ..] = args else { return None };
    let opened = opened.iter().copied().collect();
    let are_same = cx.sort(a) == cx.sort(b) && flatten(cx, a, &opened)? == flatten(cx, b, &opened)?;
    are_same.then(|| vec![cx.eq(a, b)])
}

/// For `x`, `y`, `u` and `v`: `x ++ y ≠ u ++ v ∨ |x| ≠ |u| ∨ (x = u ∧ y = v)`.
fn cut(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[x, y, u, v] = args else { return None };
    let sort = cx.sort(x);
    (cx.is_sequence(x) && args.iter().all(|&arg| cx.sort(arg) == sort)).then_some(())?;
    let (left, right) = (cx.concat(sort, &[x, y]), cx.concat(sort, &[u, v]));
    let (m, n, halves) = (cx.length_of(x), cx.length_of(u), [cx.eq(x, u), cx.eq(y, v)]);
    Some(vec![cx.neq(left, right), cx.neq(m, n), cx.and(&halves)])
}

/// The elements of a string, of a unit of a value, or of a concatenation of those.
fn written(terms: &Builder<'_>, sequence: TermId) -> Option<Vec<TermId>> {
    let is_joined = terms.seq_op(sequence) == Some(Concat);
    let mut runs = Runs::default();
    for &part in if is_joined { terms.args(sequence) } else { std::slice::from_ref(&sequence) } {
        terms.affords(1 + terms.args(part).len())?;
        match (terms.seq_op(part), terms.args(part)) {
            (Some(Unit), &[element]) if terms.is_value(element) => {
                runs.push(element, Rational::ONE)
            }
            _ if terms.is_string_value(part) => runs = runs.then(Runs::read(terms, part)),
            _ => return None,
        }
    }
    terms.affords(runs.len().to_u64()? as usize / 8)?;
    (runs.len() <= MAX_WRITTEN.into()).then(|| runs.elements().collect())
}

/// An operator on numerals and sequences that are written out equals its result, written out.
fn compute(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[term] = args else { return None };
    let (operator, args, sort) = (cx.seq_op(term)?, cx.arg_list(term), cx.sort(term));
    let whole = written(cx, *args.first()?)?;
    // A negative numeral is `None`, and all that are beyond the end count as one.
    let position = |at: usize| {
        let number = cx.as_number(args[at])?.clone().min((whole.len() + 1).into());
        Some(number.to_u64().map(|it| it as usize))
    };
    if let IndexOf | Replace = operator {
        cx.affords(whole.len() * written(cx, args[1])?.len() / 100)?;
    }
    let find = |needle: &[TermId], from: Option<usize>| {
        (from?..=whole.len()).find(|&at| whole[at..].starts_with(needle))
    };
    let elements: Vec<TermId> = match operator {
        IndexOf => {
            let found = find(&written(cx, args[1])?, position(2)?);
            let result = cx.int(found.map_or(Rational::MINUS_ONE, Rational::from));
            return Some(vec![cx.eq(term, result)]);
        }
        Extract => {
            let (start, count) = (position(1)?.unwrap_or(whole.len()), position(2)?.unwrap_or(0));
            whole.iter().copied().skip(start).take(count).collect()
        }
        Update => {
            let (mut new, start) = (whole.clone(), position(1)?.unwrap_or(whole.len()));
            new.iter_mut().skip(start).zip(written(cx, args[2])?).for_each(|(old, it)| *old = it);
            new
        }
        Replace => {
            let (needle, piece) = (written(cx, args[1])?, written(cx, args[2])?);
            let splice = |at: usize| [&whole[..at], &piece, &whole[at + needle.len()..]].concat();
            find(&needle, Some(0)).map_or_else(|| whole.clone(), splice)
        }
        _ => return None,
    };
    let result = if cx.sort_params(sort).is_empty() {
        Runs::of(elements).to_value(cx, sort)
    } else {
        let units: Vec<TermId> = elements.into_iter().map(|it| cx.unit(sort, it)).collect();
        cx.concat(sort, &units)
    };
    Some(vec![cx.eq(term, result)])
}
