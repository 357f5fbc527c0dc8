//! Guesses containers by their size, one element at a time.
//!
//! An unfolded container is empty, or one element and a rest. Rounds of search take turns. An open one
//! leaves the rests free, so its refutation is real. A closed one assumes that each rest is empty or
//! a few runs of equal elements, so that every bridge on it is known and its model is real. The rests
//! that a closed round blames are unfolded in turn, so every finite model is reached in the end.

use bough_num::Rational;
use bough_term::{SortId, TermId};
use bough_theory::{Context, Lemma};

use crate::ledger::{Entry, Ledger};
use crate::source::{Kind, Source, in_halves, named};

/// The longest run of one element that is guessed in a sequence, where each copy is a term.
const MAX_SEQUENCE_RUN: u64 = 2_000;

/// The most runs of growing length in one guess.
const MAX_RUNS: usize = 12;

/// A rest, the assumption that closes it, and the size that it was last seen to have.
struct Frontier {
    rest: TermId,
    control: TermId,
    size: Rational,
}

#[derive(Default)]
pub(crate) struct Unfolding {
    frontier: Vec<Frontier>,
    is_closed: bool,
    pub(crate) steps: u64,
}

impl Unfolding {
    pub(crate) fn restart(&mut self) {
        (self.frontier, self.is_closed) = (Vec::new(), false);
    }

    pub(crate) fn assumptions(&self) -> impl Iterator<Item = TermId> + '_ {
        self.frontier.iter().filter(|_| self.is_closed).map(|frontier| frontier.control)
    }

    /// Has the next round be a closed one.
    pub(crate) fn close(&mut self, cx: &mut Context) {
        self.is_closed = true;
        cx.new_round();
    }

    /// Unfolds the blamed rests, and has the next round be an open one.
    pub(crate) fn lift(&mut self, cx: &mut Context, ledger: &mut Ledger, blamed: &[TermId]) {
        let lifted = self.frontier.iter().filter(|frontier| blamed.contains(&frontier.control));
        let rests: Vec<_> = lifted.map(|frontier| (frontier.rest, frontier.size.clone())).collect();
        rests.into_iter().for_each(|(rest, size)| self.unfold(cx, ledger, rest, &size));
        self.is_closed = false;
    }

    pub(crate) fn unfold(
        &mut self,
        cx: &mut Context,
        ledger: &mut Ledger,
        container: TermId,
        size: &Rational,
    ) {
        for lifted in self.frontier.extract_if(.., |frontier| frontier.rest == container) {
            let off = cx.terms.not(lifted.control);
            cx.lemma(Lemma::new("bridges.control", &[off]).passive());
        }
        if !ledger.take(Entry::Unfolded(container)) {
            return;
        }
        self.steps += 1;
        let terms = &mut *cx.terms;
        let source = Source::of_argument(terms, container);
        let (first, rest) = (
            terms.fresh_constant("first", source.element),
            terms.fresh_constant("rest", source.sort),
        );
        let (unit, empty) = (source.unit(terms, first), source.empty(terms));
        let joined = source.join(terms, unit, rest);
        let mut split = vec![terms.eq(container, joined)];
        if source.kind == Kind::Set {
            let repeats = source.holds(terms, rest, first);
            split.push(terms.not(repeats));
        }
        let cases = [terms.eq(container, empty), terms.and(&split)];
        let lemma = terms.or(&cases);
        [first, rest, joined, unit].into_iter().for_each(|term| _ = ledger.take(Entry::Own(term)));
        ledger.add(cx, "bridges.unfold", lemma, container);
        cx.prefer(cases[0]);

        let size = (size - Rational::ONE).max(Rational::ZERO);
        let control = cx.terms.fresh_constant("closed", SortId::BOOL);
        let guesses = guesses(cx, ledger, source, &size);
        let mut clause = vec![cx.terms.not(control)];
        clause.extend(guesses.into_iter().map(|guess| cx.terms.eq(rest, guess)));
        cx.lemma(Lemma::new("bridges.control", &clause).about(rest));
        self.frontier.push(Frontier { rest, control, size });
    }
}

/// Containers of this size for a rest to be: one run of a new element, or runs of 1, 2, 4 and so on,
/// some of which add up to any number.
fn guesses(cx: &mut Context, ledger: &mut Ledger, source: Source, size: &Rational) -> Vec<TermId> {
    let (mut lengths, mut left) = (Vec::new(), size.clone());
    while left.is_positive() && lengths.len() < MAX_RUNS {
        let length = Rational::from(2).pow(lengths.len() as u32).min(left.clone());
        left -= &length;
        lengths.push(length);
    }
    lengths.extend(left.is_positive().then_some(left));
    let mut guesses = vec![source.empty(cx.terms)];
    for plan in [&[size.clone()][..], if lengths.len() > 2 { &lengths } else { &[] }] {
        let runs: Option<Vec<TermId>> =
            plan.iter().map(|length| run(cx, ledger, source, length)).collect();
        let joined = runs.and_then(|runs| in_halves(runs, |a, b| source.join(cx.terms, a, b)));
        guesses.extend(joined.map(|guess| cx.rewrite(guess)));
    }
    guesses
}

/// A container of so many copies of a new element, if there is such a thing.
fn run(cx: &mut Context, ledger: &mut Ledger, source: Source, size: &Rational) -> Option<TermId> {
    let terms = &mut *cx.terms;
    let element = size.is_positive().then(|| terms.fresh_constant("repeated", source.element))?;
    ledger.take(Entry::Own(element));
    match source.kind {
        Kind::Bag => {
            let count = terms.int(size.clone());
            Some(named(terms, "bag", &[element, count]))
        }
        Kind::Seq => {
            let len = size.to_u64().filter(|&len| len <= MAX_SEQUENCE_RUN)?;
            Some(source.listing(terms, &vec![element; len as usize]))
        }
        Kind::Set => size.is_one().then(|| source.unit(terms, element)),
    }
}
