//! What the proof of a lemma needs: the elements along its path, and how its new constants were chosen.

use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::{Linear, Op, SortId, TermId, Terms};
use bough_theory::{Context, Justification, Premise, Rule};

use crate::layout::{Hop, Source};
use crate::path::position_after;
use crate::registry::{Registry, Window};

/// The premises of one lemma. It gathers none unless a proof may be asked for.
pub(crate) struct Hints(Option<Vec<Premise>>);

impl Hints {
    pub(crate) fn new(cx: &Context) -> Self {
        Self(cx.wants_proofs().then(Vec::new))
    }

    pub(crate) fn are_wanted(&self) -> bool {
        self.0.is_some()
    }

    pub(crate) fn justify(self, rule: Rule) -> Justification {
        self.0.map_or(rule.into(), |premises| rule.from_premises(premises))
    }

    pub(crate) fn schema(&mut self, name: &'static str, args: &[TermId], chosen: &[TermId]) {
        if let Some(premises) = &mut self.0 {
            premises.push(Premise::Schema(name, args.to_vec(), chosen.to_vec()));
        }
    }

    pub(crate) fn read(&mut self, terms: &mut Terms, sequence: TermId, position: &Linear) {
        if let Some(premises) = &mut self.0 {
            let position = position.term(terms);
            premises.push(Premise::Mention(terms.mk_seq(Operator::Nth, &[sequence, position])));
        }
    }

    /// Reads the sequence whose operator makes a window.
    pub(crate) fn cross(&mut self, terms: &mut Terms, window: &Window, offset: &Linear) {
        let (origin, (sequence, start)) = (window.origin, &window.sides[0]);
        if *sequence == origin {
            self.read(terms, origin, &(start.clone() + offset));
        } else if self.are_wanted() {
            let found = facing(terms, origin, origin);
            self.read(terms, found, offset);
            self.read(terms, window.sides[1].0, offset);
        }
    }

    /// Reads along some hops, and gives the position where they end.
    pub(crate) fn walk(
        &mut self,
        terms: &mut Terms,
        registry: &Registry,
        mut position: Linear,
        hops: &[Hop],
    ) -> Linear {
        for hop in hops {
            let window = &registry.windows[hop.window as usize];
            self.cross(terms, window, &position.at_least(&window.sides[usize::from(hop.side)].1));
            position = position_after(registry, position, &[*hop]);
        }
        position
    }

    /// Reads a known element and along some hops from it, and gives the position where they end.
    pub(crate) fn start(
        &mut self,
        terms: &mut Terms,
        registry: &Registry,
        source: &Source,
        hops: &[Hop],
    ) -> Linear {
        let position = source.form(registry);
        self.read(terms, registry.known[source.known].sequence, &position);
        self.walk(terms, registry, position, hops)
    }

    /// Reads along a whole path, to the sequence of its target.
    pub(crate) fn follow(
        &mut self,
        terms: &mut Terms,
        registry: &Registry,
        ends: [&Source; 2],
        hops: &[Hop],
    ) {
        if self.are_wanted() {
            let end = self.start(terms, registry, ends[0], hops);
            self.read(terms, registry.known[ends[1].known].sequence, &end);
        }
    }

    /// Names the first of so many strides that leads to another element, and gives the position where it starts.
    pub(crate) fn stride(
        &mut self,
        terms: &mut Terms,
        (sequence, start): (TermId, &Linear),
        stride: &Rational,
        count: &Linear,
    ) -> Linear {
        let chosen = terms.fresh_constant("stride", SortId::INT);
        let args = [sequence, start.term(terms), terms.int(stride.clone()), count.term(terms)];
        self.schema("stride", &args, &[chosen]);
        Linear::leaf(chosen).scaled(stride) + start
    }
}

/// What faces the needle of a search at a position.
pub(crate) fn facing(terms: &mut Terms, search: TermId, position: TermId) -> TermId {
    let size = terms.mk_seq(Operator::Length, &[terms.arg(search, 1)]);
    terms.mk_seq(Operator::Extract, &[terms.arg(search, 0), position, size])
}

/// A form divided by a positive number, rounded down.
pub(crate) fn quotient(terms: &mut Terms, form: &Linear, divisor: &Rational) -> Linear {
    if divisor.is_one() {
        return form.clone();
    }
    let args = [form.term(terms), terms.int(divisor.clone())];
    Linear::leaf(terms.mk(Op::IntDiv, SortId::INT, &args))
}
