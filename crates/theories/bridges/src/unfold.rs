//! Guesses containers by their size, one element at a time.
//!
//! An unfolded container is empty, or one element and a rest. Rounds of search take turns. An open one
//! leaves the rests free, so its refutation is real. A closed one assumes that each rest is empty or
//! a few runs of equal elements, so that every bridge on it is known and its model is real. The rests
//! that a closed round blames are unfolded in turn, so every finite model is reached in the end.

use bough_term::{SortId, TermId};
use bough_theory::{Context, Lemma, Premise, Rule, scoped};

use crate::guess::{Measure, guesses};
use crate::lemma_cache::{Entry, LemmaCache, justify};
use crate::source::{Kind, Source};

/// A rest, the assumption that closes it, and the measure that it was last seen to have.
struct Frontier {
    rest: TermId,
    control: TermId,
    measure: Measure,
}

#[derive(Default)]
pub(crate) struct Unfolding {
    frontier: Vec<Frontier>,
    pub(crate) is_closed: bool,
    pub(crate) steps: u64,
}

scoped!(Unfolding { resets: frontier, is_closed; keeps: steps });

impl Unfolding {
    pub(crate) fn restart(&mut self) {
        (self.frontier, self.is_closed) = (Vec::new(), false);
    }

    pub(crate) fn assumptions(&self) -> impl Iterator<Item = TermId> + '_ {
        let assumed = if self.is_closed { &self.frontier[..] } else { &[] };
        assumed.iter().map(|frontier| frontier.control)
    }

    /// Has the next round be a closed one.
    pub(crate) fn close(&mut self, cx: &mut Context) {
        self.is_closed = true;
        cx.new_round();
    }

    /// Unfolds the blamed rests, and has the next round be an open one.
    pub(crate) fn lift(&mut self, cx: &mut Context, cache: &mut LemmaCache, blamed: &[TermId]) {
        let lifted = self.frontier.iter().filter(|frontier| blamed.contains(&frontier.control));
        let rests: Vec<_> =
            lifted.map(|frontier| (frontier.rest, frontier.measure.clone())).collect();
        rests.into_iter().for_each(|(rest, measure)| self.unfold(cx, cache, rest, &measure));
        self.is_closed = false;
    }

    pub(crate) fn unfold(
        &mut self,
        cx: &mut Context,
        cache: &mut LemmaCache,
        container: TermId,
        measure: &Measure,
    ) {
        for lifted in self.frontier.extract_if(.., |frontier| frontier.rest == container) {
            let off = cx.terms.not(lifted.control);
            cx.lemma(Lemma::new(Rule::BridgesControl, &[off]).passive());
        }
        if !cache.take(Entry::Unfolded(container)) {
            return;
        }
        self.steps += 1;
        let terms = &mut *cx.terms;
        let source = Source::of_argument(terms, container);
        let first = terms.fresh_constant("first", source.element);
        let rest = terms.fresh_constant("rest", source.sort);
        let (unit, empty) = (source.unit(terms, first), source.empty(terms));
        let joined = source.join(terms, unit, rest);
        let mut split = vec![terms.eq(container, joined)];
        if source.kind == Kind::Set {
            let repeats = source.holds(terms, rest, first);
            split.push(terms.not(repeats));
        }
        let cases = [terms.eq(container, empty), terms.and(&split)];
        let lemma = terms.or(&cases);
        for term in [first, rest, joined, unit] {
            cache.take(Entry::Introduced(term));
        }
        cache.take(Entry::Rest(rest));
        let schema =
            |_: &mut _| vec![Premise::Schema("first-and-rest", vec![container], vec![first, rest])];
        let why = justify(cx, Rule::BridgesUnfold, lemma, schema);
        cache.add(cx, why, lemma, container);
        cx.prefer(cases[0]);

        let measure = measure.of_rest();
        let control = cx.terms.fresh_constant("closed", SortId::BOOL);
        let guesses = guesses(cx, cache, source, &measure);
        let mut clause = vec![cx.terms.not(control)];
        clause.extend(guesses.into_iter().map(|guess| cx.terms.eq(rest, guess)));
        cx.lemma(Lemma::new(Rule::BridgesControl, &clause).about(rest));
        self.frontier.push(Frontier { rest, control, measure });
    }
}
