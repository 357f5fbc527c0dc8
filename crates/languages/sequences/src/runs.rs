//! Sequence values, as runs of equal elements, so that a long one is cheap.
//!
//! No run is empty and neighbours differ, which makes the form canonical. As a term, a sequence has
//! the element and the length of each run as its arguments. A string has no arguments, so that it can
//! stand in a formula and print as a literal: its symbol holds the handle of such a term.

use bough_num::Rational;
use bough_term::{Op, SortId, TermId, Terms, TheoryId};

use crate::operator::{Kind, SequenceTerms};

/// The codes of the values.
const RUNS: u8 = 0;
const WORD: u8 = 1;
pub(crate) const CHARACTER_CODE: u8 = 2;

/// A sequence of values, run-length encoded.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Runs(Vec<(TermId, Rational)>);

impl Runs {
    /// Reads a value.
    pub fn read(terms: &Terms, value: TermId) -> Self {
        let holder = match terms.op(value) {
            Op::TheoryValue(symbol) if symbol.code == WORD => terms.term_at(symbol.index as usize),
            _ => value,
        };
        let _ = terms.meter().spend(terms.args(holder).len() as u64 / 8);
        let count = |term| terms.as_number(term).cloned().unwrap_or_default();
        Self(terms.args(holder).chunks(2).map(|run| (run[0], count(run[1]))).collect())
    }

    /// The value of this sort that has these elements.
    pub fn to_value(&self, terms: &mut Terms, sort: SortId) -> TermId {
        let args = self.0.iter().flat_map(|(element, count)| [*element, terms.int(count.clone())]);
        let args: Vec<TermId> = args.collect();
        let holder = terms.mk(Op::TheoryValue(TheoryId::SEQUENCES.symbol(RUNS, 0)), sort, &args);
        if terms.seq_kind(sort) != Some(Kind::String) {
            return holder;
        }
        let word = TheoryId::SEQUENCES.symbol(WORD, holder.index() as u32);
        terms.mk(Op::TheoryValue(word), sort, &[])
    }

    /// The sequence of these elements.
    pub fn of(elements: impl IntoIterator<Item = TermId>) -> Self {
        let mut runs = Self::default();
        elements.into_iter().for_each(|element| runs.push(element, Rational::ONE));
        runs
    }

    /// Each element with the number of its repetitions.
    pub fn runs(&self) -> &[(TermId, Rational)] {
        &self.0
    }

    /// The elements one by one. The caller has checked that they are few enough.
    pub fn elements(&self) -> impl Iterator<Item = TermId> + '_ {
        self.0
            .iter()
            .flat_map(|(element, count)| (0..count.to_u64().unwrap_or(u64::MAX)).map(|_| *element))
    }

    /// Appends copies of an element; none if `count` is not positive.
    pub fn push(&mut self, element: TermId, count: Rational) {
        match self.0.last_mut() {
            _ if !count.is_positive() => {}
            Some(last) if last.0 == element => last.1 += count,
            _ => self.0.push((element, count)),
        }
    }

    /// The concatenation.
    pub fn then(mut self, other: Self) -> Self {
        other.0.into_iter().for_each(|(element, count)| self.push(element, count));
        self
    }

    /// The number of elements.
    pub fn len(&self) -> Rational {
        self.0.iter().fold(Rational::ZERO, |sum, run| sum + &run.1)
    }

    /// The elements whose positions are at least `from` and below `to`.
    pub fn slice(&self, from: &Rational, to: &Rational) -> Self {
        let (mut slice, mut start) = (Self::default(), Rational::ZERO);
        for (element, count) in &self.0 {
            let end = &start + count;
            slice.push(*element, (&end).min(to) - (&start).max(from));
            start = end;
        }
        slice
    }

    /// The first position from `from` on, which is within the sequence or at its end, where `needle` is.
    ///
    /// The inner runs of the needle must match whole runs, and are sought as by Knuth, Morris and Pratt.
    pub fn find(&self, needle: &Self, from: &Rational) -> Option<Rational> {
        let rest = self.slice(from, &self.len()).0;
        let starts: Vec<Rational> = rest
            .iter()
            .scan(from.clone(), |start, run| Some(std::mem::replace(start, &*start + &run.1)))
            .collect();
        let covers = |at: usize, part: &(TermId, Rational)| {
            rest.get(at).is_some_and(|run| run.0 == part.0 && run.1 >= part.1)
        };
        let (first, inner, last) = match &needle.0[..] {
            [] => return Some(from.clone()),
            [only] => {
                return (0..rest.len()).find(|&at| covers(at, only)).map(|at| starts[at].clone());
            }
            [first, inner @ .., last] => (first, inner, last),
        };
        let advance = |borders: &[usize], mut matched: usize, run| {
            while matched > 0 && inner.get(matched) != Some(run) {
                matched = borders[matched];
            }
            matched + usize::from(inner.get(matched) == Some(run))
        };
        let mut borders = vec![0, 0];
        for run in inner.iter().skip(1) {
            borders.push(advance(&borders, borders[borders.len() - 1], run));
        }
        let mut matched = 0;
        for (at, run) in rest.iter().enumerate() {
            if matched == inner.len()
                && at > matched
                && covers(at, last)
                && covers(at - matched - 1, first)
            {
                return Some(&starts[at - matched] - &first.1);
            }
            matched = advance(&borders, matched, run);
        }
        None
    }
}

/// The sequence of this sort with these elements and lengths in turn, which need not be in canonical form.
pub fn with_parts(terms: &mut Terms, sort: SortId, parts: &[TermId]) -> Option<TermId> {
    let mut runs = Runs::default();
    for run in parts.chunks(2) {
        runs.push(run[0], terms.as_number(run[1])?.clone());
    }
    Some(runs.to_value(terms, sort))
}
