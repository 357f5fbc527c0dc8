//! What holds of the values of any sort: how many there are, and that none contains itself.

use bough_lang_arrays::{ArrayTerms, Operator as Array};
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sequences::{Operator as Sequence, SequenceTerms};
use bough_term::{Op, SortId, TermId, Terms, TheoryId};

use super::{Builder, Clause, axioms};
use crate::sizes::{Size, size_of};

axioms! {
    AMONG = "among" by among;
    SPARE = "spare" by spare;
    WELL_FOUNDED = "well-founded" by well_founded;
}

/// For `n + 1` terms `t` and then `n` terms `v`: two of the `t` are equal, or `¬(t = v₁ ∨ … ∨ t = vₙ)` for one.
fn among(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (pigeons, holes) = args.split_at_checked(args.len() / 2 + 1)?;
    if args.iter().any(|&arg| cx.sort(arg) != cx.sort(args[0])) {
        return None;
    }
    cx.affords(pigeons.len() * pigeons.len())?;
    let mut clause = Vec::new();
    for (at, &pigeon) in pigeons.iter().enumerate() {
        clause.extend(pigeons[..at].iter().map(|&other| cx.eq(other, pigeon)));
        let places: Vec<TermId> = holes.iter().map(|&hole| cx.eq(pigeon, hole)).collect();
        let is_placed = cx.or(&places);
        clause.push(cx.not(is_placed));
    }
    Some(clause)
}

/// For terms `t` of a sort that is infinite in every model, chooses another value `w`: `w ≠ t₁ ∧ … ∧ w ≠ tₙ`.
fn spare(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let sort = cx.sort(*args.first()?);
    if args.iter().any(|&arg| cx.sort(arg) != sort) || size_of(cx, sort) != Size::Infinite {
        return None;
    }
    let other = cx.chosen(sort)?;
    let differences: Vec<TermId> = args.iter().map(|&arg| cx.neq(other, arg)).collect();
    Some(vec![cx.and(&differences)])
}

/// The whole and the part that a term relates, if it is a field, an element of an array or of a sequence, or an
/// amount. That the whole does contain the part may need a condition.
pub fn whole_and_part(terms: &Terms, link: TermId) -> Option<[TermId; 2]> {
    let is_read = matches!(terms.op(link), Op::Select(..))
        || terms.array_op(link) == Some(Array::Select)
        || terms.seq_op(link) == Some(Sequence::Nth);
    match *terms.args(link) {
        [whole, ..] if is_read => Some([whole, link]),
        [part, whole] if terms.collection_op(link) == Some(Set::Amount) => Some([whole, part]),
        _ => None,
    }
}

/// For a cycle of links, each between a whole and a part: some part is not the whole of the next link, or is not in
/// its own whole. That is, the whole has another constructor, the amount is none, or the position is out of range.
fn well_founded(cx: &mut Builder<'_>, links: &[TermId]) -> Clause {
    let (mut clause, [_, mut previous]) = (Vec::new(), whole_and_part(cx, *links.last()?)?);
    for &link in links {
        let [whole, part] = whole_and_part(cx, link)?;
        let contains = if let Op::Select(constructor, _) = cx.op(link) {
            cx.test(constructor, whole)
        } else if cx.seq_op(link).is_some() {
            let op = Op::Theory(TheoryId::SEQUENCES.symbol(Sequence::Length as u8, 0));
            let (at, zero, length) = (cx.arg(link, 1), cx.int(0), cx.mk(op, SortId::INT, &[whole]));
            let bounds = [cx.le(zero, at), cx.lt(at, length)];
            cx.and(&bounds)
        } else if cx.array_op(link).is_some() {
            TermId::TRUE
        } else {
            cx.is_present(link)
        };
        if cx.sort(previous) != cx.sort(whole) {
            return None;
        }
        clause.extend([cx.neq(previous, whole), cx.not(contains)]);
        previous = part;
    }
    Some(clause)
}
