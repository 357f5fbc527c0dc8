//! Sequences and strings, by their lengths and their elements.
//!
//! Below, `|s|` is a length and `s[i]` an element. Out of range that is unspecified, but a function of `s` and `i`.

use bough_lang_sequences::Operator::*;
use bough_lang_sequences::SequenceTerms;
use bough_lang_sequences::runs::Runs;
use bough_num::Rational;
use bough_term::{SortId, TermId};

use super::{Builder, Clause, axioms};

axioms! {
    NATURAL_LENGTH = "natural-length" by natural_length;
    LENGTH = "length" by length;
    ELEMENT = "element" by element;
    PART = "part" by part;
    SEQUENCE_EXTENSIONALITY = "sequence-extensionality" by extensionality;
    OCCURRENCE = "occurrence" by occurrence;
    FIRST_OCCURRENCE = "first-occurrence" by first_occurrence;
    STRIDE = "stride" by stride;
    COUNT_RANGE = "count-range" by count_range;
    ELEMENT_COUNT = "element-count" by count;
}

impl Builder<'_> {
    pub(super) fn length_of(&mut self, sequence: TermId) -> TermId {
        self.mk_seq(Length, &[sequence])
    }

    fn total_length(&mut self, parts: &[TermId]) -> TermId {
        let lengths: Vec<TermId> = parts.iter().map(|&part| self.length_of(part)).collect();
        self.sum(SortId::INT, &lengths)
    }

    fn nth(&mut self, sequence: TermId, position: TermId) -> TermId {
        self.mk_seq(Nth, &[sequence, position])
    }

    fn plus(&mut self, a: TermId, b: TermId) -> TermId {
        self.sum(SortId::INT, &[a, b])
    }

    /// `0 ≤ position < limit`.
    fn is_below(&mut self, position: TermId, limit: TermId) -> TermId {
        let zero = self.int(0);
        let bounds = [self.le(zero, position), self.lt(position, limit)];
        self.and(&bounds)
    }

    /// `(ite (< test 0) a b)`.
    fn if_negative(&mut self, test: TermId, a: TermId, b: TermId) -> TermId {
        let zero = self.int(0);
        let is_natural = self.le(zero, test);
        self.ite(is_natural, b, a)
    }

    /// Where a `replace` finds its needle, and by how much it then lengthens the sequence.
    fn replacement(&mut self, [old, needle, piece]: [TermId; 3]) -> (TermId, TermId) {
        let (zero, added, dropped) = (self.int(0), self.length_of(piece), self.length_of(needle));
        (self.mk_seq(IndexOf, &[old, needle, zero]), self.minus(added, dropped))
    }

    /// That the needle of a search is at a position: `0 ≤ from ≤ at`, `at + |n| ≤ |s|`, `(extract s at |n|) = n`.
    fn occurs(&mut self, search: TermId, at: TermId) -> Option<TermId> {
        let (IndexOf, &[whole, needle, from]) = (self.seq_op(search)?, self.args(search)) else {
            return None;
        };
        let (zero, size, length) = (self.int(0), self.length_of(needle), self.length_of(whole));
        let (end, there) = (self.plus(at, size), self.mk_seq(Extract, &[whole, at, size]));
        let all =
            [self.le(zero, from), self.le(from, at), self.le(end, length), self.eq(there, needle)];
        Some(self.and(&all))
    }

    fn fits_positions(&self, sequence: TermId, positions: &[TermId]) -> Option<()> {
        let are_integers = positions.iter().all(|&it| self.sort(it) == SortId::INT);
        (self.is_sequence(sequence) && are_integers).then_some(())
    }
}

/// `0 ≤ |s|`.
fn natural_length(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[sequence] = args else { return None };
    cx.fits_positions(sequence, &[])?;
    let (zero, length) = (cx.int(0), cx.length_of(sequence));
    Some(vec![cx.le(zero, length)])
}

/// What `|s|` is by the operator of `s`, or by the string that it is.
fn length(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[sequence] = args else { return None };
    cx.fits_positions(sequence, &[])?;
    let (own, zero) = (cx.length_of(sequence), cx.int(0));
    let length = match (cx.seq_op(sequence), &cx.arg_list(sequence)[..]) {
        (Some(Unit), _) => cx.int(1),
        (Some(Concat), parts) => cx.total_length(parts),
        (Some(Update), &[old, ..]) => cx.length_of(old),
        (Some(Extract), &[whole, start, count]) => {
            let length = cx.length_of(whole);
            let (rest, starts_inside) = (cx.minus(length, start), cx.is_below(start, length));
            let (fits, wanted) = (cx.le(count, rest), cx.if_negative(count, zero, count));
            let taken = cx.ite(fits, wanted, rest);
            cx.ite(starts_inside, taken, zero)
        }
        (Some(Replace), &[old, needle, piece]) => {
            let ((at, growth), length) = (cx.replacement([old, needle, piece]), cx.length_of(old));
            let changed = cx.plus(length, growth);
            cx.if_negative(at, length, changed)
        }
        _ if cx.is_string_value(sequence) => {
            let length = Runs::read(cx, sequence).len();
            cx.int(length)
        }
        _ => return None,
    };
    Some(vec![cx.eq(own, length)])
}

/// For a unit, an `extract`, an `update` or a `replace` `s`: what `s[i]` is, if `0 ≤ i < |s|`.
fn element(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[sequence, position] = args else { return None };
    cx.fits_positions(sequence, &[position])?;
    // Where a piece is written at `at`: `kept` before it or if `at < 0`, then the piece, and then `after`.
    let spliced = |cx: &mut Builder<'_>, at, kept, piece, after| {
        let (offset, size) = (cx.minus(position, at), cx.length_of(piece));
        let (is_in_piece, written) = (cx.lt(offset, size), cx.nth(piece, offset));
        let later = cx.ite(is_in_piece, written, after);
        let changed = cx.if_negative(offset, kept, later);
        cx.if_negative(at, kept, changed)
    };
    let element = match (cx.seq_op(sequence)?, &cx.arg_list(sequence)[..]) {
        (Unit, &[element]) => element,
        (Extract, &[whole, start, _]) => {
            let shifted = cx.plus(start, position);
            cx.nth(whole, shifted)
        }
        (Update, &[old, at, piece]) => {
            let kept = cx.nth(old, position);
            spliced(cx, at, kept, piece, kept)
        }
        (Replace, &[old, needle, piece]) => {
            let (at, growth) = cx.replacement([old, needle, piece]);
            let shifted = cx.minus(position, growth);
            let (kept, after) = (cx.nth(old, position), cx.nth(old, shifted));
            spliced(cx, at, kept, piece, after)
        }
        _ => return None,
    };
    let (length, own) = (cx.length_of(sequence), cx.nth(sequence, position));
    let is_inside = cx.is_below(position, length);
    Some(vec![cx.not(is_inside), cx.eq(own, element)])
}

/// For a concatenation or a string `s`, a position `i` and a numeral `k`: what `s[i]` is, if `i` is in part number
/// `k`, or in run number `k` of equal characters.
fn part(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[sequence, position, number] = args else { return None };
    cx.fits_positions(sequence, &[position, number])?;
    let number = usize::try_from(cx.as_number(number)?.to_u64()?).ok()?;
    let (offset, size, element) = if cx.is_string_value(sequence) {
        let runs = Runs::read(cx, sequence);
        let (letter, count) = runs.runs().get(number)?.clone();
        let start =
            cx.int(runs.runs()[..number].iter().fold(Rational::ZERO, |sum, run| sum + &run.1));
        (cx.minus(position, start), cx.int(count), letter)
    } else {
        let parts = (cx.seq_op(sequence)? == Concat).then(|| cx.arg_list(sequence))?;
        let (&part, start) = (parts.get(number)?, cx.total_length(&parts[..number]));
        let offset = cx.minus(position, start);
        (offset, cx.length_of(part), cx.nth(part, offset))
    };
    let (is_inside, own) = (cx.is_below(offset, size), cx.nth(sequence, position));
    Some(vec![cx.not(is_inside), cx.eq(own, element)])
}

/// Chooses `k`: `a = b ∨ |a| ≠ |b| ∨ (0 ≤ k < |b| ∧ a[k] ≠ b[k])`.
fn extensionality(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[a, b], position) = (args, cx.chosen(SortId::INT)?) else { return None };
    (cx.is_sequence(a) && cx.sort(a) == cx.sort(b)).then_some(())?;
    let ([m, n], [x, y]) =
        ([a, b].map(|it| cx.length_of(it)), [a, b].map(|it| cx.nth(it, position)));
    let differ = [cx.is_below(position, n), cx.neq(x, y)];
    Some(vec![cx.eq(a, b), cx.neq(m, n), cx.and(&differ)])
}

/// The result of an `indexof` is -1, or the needle is there.
fn occurrence(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[search] = args else { return None };
    let (is_there, nowhere) = (cx.occurs(search, search)?, cx.int(-1));
    Some(vec![cx.eq(search, nowhere), is_there])
}

/// For an `indexof` `t` whose needle is at `p`: `0 ≤ t ≤ p`.
fn first_occurrence(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[search, position] = args else { return None };
    (cx.sort(position) == SortId::INT).then_some(())?;
    let (is_there, zero) = (cx.occurs(search, position)?, cx.int(0));
    let bounds = [cx.le(zero, search), cx.le(search, position)];
    Some(vec![cx.not(is_there), cx.and(&bounds)])
}

/// If `m` strides of `p` from `i` lead to another element, one of them does, and `k` is chosen as its number:
/// `m < 0 ∨ s[i] = s[i + p·m] ∨ (0 ≤ k < m ∧ s[i + p·k] ≠ s[i + p·k + p])`. The stride `p` is a numeral.
fn stride(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&[sequence, start, stride, count], k) = (args, cx.chosen(SortId::INT)?) else {
        return None;
    };
    cx.fits_positions(sequence, &[start, stride, count])?;
    let factor = cx.as_number(stride)?.clone();
    let [end, here] = [count, k].map(|strides| {
        let distance = cx.scale(factor.clone(), strides);
        cx.plus(start, distance)
    });
    let (zero, next) = (cx.int(0), cx.plus(here, stride));
    let [first, last, x, y] = [start, end, here, next].map(|it| cx.nth(sequence, it));
    let changes = [cx.is_below(k, count), cx.neq(x, y)];
    Some(vec![cx.lt(count, zero), cx.eq(first, last), cx.and(&changes)])
}

/// For `c = (seq.count s e)`: `0 ≤ c ≤ |s|`.
fn count_range(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[count] = args else { return None };
    let (Count, &[sequence, _]) = (cx.seq_op(count)?, cx.args(count)) else { return None };
    let (zero, length) = (cx.int(0), cx.length_of(sequence));
    let bounds = [cx.le(zero, count), cx.le(count, length)];
    Some(vec![cx.and(&bounds)])
}

/// What `(seq.count s e)` is by the operator of `s`. In an `extract` it is at most the count in the whole.
fn count(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[own] = args else { return None };
    let (Count, &[sequence, element]) = (cx.seq_op(own)?, cx.args(own)) else { return None };
    let (zero, one) = (cx.int(0), cx.int(1));
    let count_in = |cx: &mut Builder<'_>, part| cx.mk_seq(Count, &[part, element]);
    let total = match (cx.seq_op(sequence), &cx.arg_list(sequence)[..]) {
        (Some(Concat), parts) => {
            let counts: Vec<TermId> = parts.iter().map(|&part| count_in(cx, part)).collect();
            cx.sum(SortId::INT, &counts)
        }
        (Some(Unit), &[only]) => {
            let is_it = cx.eq(only, element);
            cx.ite(is_it, one, zero)
        }
        (Some(Extract), &[whole, ..]) => {
            let all = count_in(cx, whole);
            return Some(vec![cx.le(own, all)]);
        }
        _ if cx.is_string_value(sequence) && cx.is_value(element) => {
            let runs = Runs::read(cx, sequence);
            let hits = runs.runs().iter().filter(|run| run.0 == element);
            cx.int(hits.fold(Rational::ZERO, |sum, run| sum + &run.1))
        }
        _ => return None,
    };
    Some(vec![cx.eq(own, total)])
}
