//! What a term says from the start: lemmas about its length, and its windows and known elements.

use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_term::{Linear, Op, TermId, TermList};
use bough_theory::{Context, Lemma, Rule};

use crate::hints::Hints;
use crate::period;
use crate::registry::{KnownElements, Registry, Window};

/// A length with more monomials gets a term of its own, or a deep concatenation would be quadratic.
const MAX_MONOMIALS: usize = 16;

struct Axioms<'a, 'cx> {
    cx: &'a mut Context<'cx>,
    registry: &'a mut Registry,
    term: TermId,
}

/// Takes in a new term, and says whether it is this theory's.
pub(crate) fn introduce(cx: &mut Context, registry: &mut Registry, term: TermId) -> bool {
    let (operator, args) = (cx.terms.seq_op(term), cx.terms.arg_list(term));
    let is_sequence = cx.terms.is_sequence(term);
    let is_equality = cx.terms.op(term) == Op::Eq && cx.terms.is_sequence(args[0]);
    let mut axioms = Axioms { cx, registry, term };
    if is_sequence {
        axioms.sequence(operator, &args);
    }
    match operator {
        Some(Operator::Length) => axioms.equate(&[], &Linear::leaf(term), &axioms.length(args[0])),
        Some(Operator::IndexOf) => axioms.index_of(&args),
        Some(Operator::Nth) => {
            let (origin, sequence, start) = (term, args[0], axioms.integer(args[1]));
            let known = KnownElements { origin, sequence, start, content: term, is_literal: false };
            axioms.registry.known.push(known);
        }
        None if is_equality => axioms.equality(args[0], args[1]),
        _ => {}
    }
    is_sequence || is_equality || operator.is_some()
}

impl Axioms<'_, '_> {
    fn length(&self, sequence: TermId) -> Linear {
        self.registry.length(sequence).clone()
    }

    fn integer(&mut self, term: TermId) -> Linear {
        let form = Linear::of(self.cx.terms, term, 0);
        self.registry.leaves.extend(form.leaves());
        form
    }

    /// Says that one of these forms is at least 0.
    fn some_natural(&mut self, forms: &[Linear]) {
        let mut atoms: TermList = forms.iter().map(|form| form.is_natural(self.cx.terms)).collect();
        atoms.retain(|atom| *atom != TermId::FALSE);
        if !atoms.contains(&TermId::TRUE) {
            let lemma = Lemma::new(Rule::SequencesLength, &atoms);
            self.cx.lemma(if atoms.len() == 1 { lemma.passive() } else { lemma.about(self.term) });
        }
    }

    /// Says that `a = b`, unless one of the escapes is at least 0.
    fn equate(&mut self, escapes: &[Linear], a: &Linear, b: &Linear) {
        for bound in [a.at_least(b), b.at_least(a)] {
            self.some_natural(&[escapes, &[bound]].concat());
        }
    }

    fn window(&mut self, guard: &Linear, sides: [(TermId, &Linear); 2], limits: &[&Linear]) {
        self.registry.windows.push(Window::new(self.term, guard, sides, limits));
    }

    /// The term's length as a leaf.
    fn length_as_leaf(&mut self) -> Linear {
        let length = self.cx.terms.mk_seq(Operator::Length, &[self.term]);
        let length = self.integer(length);
        self.some_natural(std::slice::from_ref(&length));
        length
    }

    fn sequence(&mut self, operator: Option<Operator>, args: &[TermId]) {
        let (term, sort) = (self.term, self.cx.terms.sort(self.term));
        if !self.registry.fillers.contains_key(&sort) {
            let element_sort = self.cx.terms.element_sort(sort);
            let filler = self.cx.terms.fresh_constant("filler", element_sort);
            self.cx.introduce(filler);
            self.registry.fillers.get_or_insert_with(sort, || filler);
        }
        self.write(term, &Linear::default());
        let length = match operator {
            Some(Operator::Unit) => Linear::number(1),
            Some(Operator::Concat) => self.concat(args),
            Some(Operator::Extract) => self.extract(args),
            Some(Operator::Update) => self.update(args),
            Some(Operator::Replace) => self.replace(args),
            _ if self.cx.terms.is_string_value(term) => {
                Linear::number(Runs::read(self.cx.terms, term).len())
            }
            _ => self.length_as_leaf(),
        };
        self.registry.lengths.get_or_insert_with(term, || length);
    }

    /// If `part` is a unit or a literal, says that the term has its known elements from `start` on.
    fn write(&mut self, part: TermId, start: &Linear) -> bool {
        let (content, is_literal) = match self.cx.terms.seq_op(part) {
            Some(Operator::Unit) => (self.cx.terms.arg(part, 0), false),
            _ if self.cx.terms.is_string_value(part) => (part, true),
            _ => return false,
        };
        let (origin, start) = (self.term, start.clone());
        let known = KnownElements { origin, sequence: origin, start, content, is_literal };
        self.registry.known.push(known);
        true
    }

    fn concat(&mut self, parts: &[TermId]) -> Linear {
        let (zero, mut offset) = (Linear::default(), Linear::default());
        for &part in parts {
            let length = self.length(part);
            if !self.write(part, &offset) {
                self.window(&zero, [(self.term, &offset), (part, &zero)], &[&length]);
            }
            offset = offset + &length;
        }
        if offset.monomials.len() <= MAX_MONOMIALS {
            return offset;
        }
        let length = self.length_as_leaf();
        self.equate(&[], &length, &offset);
        length
    }

    fn extract(&mut self, args: &[TermId]) -> Linear {
        let (start, count, zero) =
            (self.integer(args[1]), self.integer(args[2]), Linear::default());
        let (length, rest) = (self.length_as_leaf(), self.length(args[0]) - &start);
        let is_empty = zero.at_least(&length);
        self.some_natural(&[start.clone(), is_empty.clone()]);
        for limit in [&count, &rest] {
            self.some_natural(&[limit.at_least(&length), is_empty.clone()]);
        }
        self.some_natural(&[start.negative(), length.at_least(&count), length.at_least(&rest)]);
        self.window(&zero, [(self.term, &zero), (args[0], &start)], &[&length]);
        length
    }

    fn update(&mut self, args: &[TermId]) -> Linear {
        let (term, old, piece) = (self.term, args[0], args[2]);
        let (at, length, size, zero) =
            (self.integer(args[1]), self.length(old), self.length(piece), Linear::default());
        let (whole, end) = ([(term, &zero), (old, &zero)], at.clone() + &size);
        self.window(&at, [(term, &at), (piece, &zero)], &[&size, &length.at_least(&at)]);
        if size == Linear::number(1) {
            // With a window on either side, a chain of updates would have exponentially many paths.
            let window = Window::new(term, &zero, whole, &[&length]);
            self.registry.windows.push(Window { hole: Some(at), ..window });
        } else {
            self.window(&at.negative(), whole, &[&length]);
            self.window(&zero, whole, &[&at, &length]);
            self.window(&at, [(term, &end), (old, &end)], &[&length.at_least(&end)]);
        }
        length
    }

    fn replace(&mut self, args: &[TermId]) -> Linear {
        let (term, old, piece) = (self.term, args[0], args[2]);
        let from = self.cx.terms.int(0);
        let search = self.cx.terms.mk_seq(Operator::IndexOf, &[old, args[1], from]);
        let (at, length, zero) = (self.integer(search), self.length_as_leaf(), Linear::default());
        let [old_length, dropped, added] = [0, 1, 2].map(|position| self.length(args[position]));
        let (old_end, new_end) = (at.clone() + &dropped, at.clone() + &added);
        self.some_natural(&[at.clone(), at.negative()]);
        self.equate(std::slice::from_ref(&at), &length, &old_length);
        self.equate(&[at.negative()], &length, &(old_length.clone() - &dropped + &added));
        self.window(&at.negative(), [(term, &zero), (old, &zero)], &[&old_length]);
        self.window(&zero, [(term, &zero), (old, &zero)], &[&at]);
        self.window(&at, [(term, &at), (piece, &zero)], &[&added]);
        self.window(&at, [(term, &new_end), (old, &old_end)], &[&old_length.at_least(&old_end)]);
        length
    }

    /// That the needle is at no earlier position is left to be checked on the candidate model.
    fn index_of(&mut self, args: &[TermId]) {
        let (at, from, zero) = (self.integer(self.term), self.integer(args[2]), Linear::default());
        let (length, size) = (self.length(args[0]), self.length(args[1]));
        self.some_natural(&[at.clone() + 1]);
        for consequence in [from.clone(), at.at_least(&from), length.clone() - &at - &size] {
            self.some_natural(&[at.negative(), consequence]);
        }
        self.equate(&[size.clone() + -1, from.negative(), length.below(&from)], &at, &from);
        self.window(&at, [(args[0], &at), (args[1], &zero)], &[&size]);
        self.registry.searches.push(self.term);
    }

    fn equality(&mut self, a: TermId, b: TermId) {
        let (atom, differ) = (self.term, self.cx.terms.not(self.term));
        let mut hints = Hints::new(self.cx);
        if let Some(condition) = period::condition(self.cx.terms, a, b, &mut hints)
            .or_else(|| period::condition(self.cx.terms, b, a, &mut hints))
        {
            self.cx.lemma(
                Lemma::new(hints.justify(Rule::SequencesPeriod), &[differ, condition]).about(atom),
            );
        }
        let (a, b) = (self.length(a), self.length(b));
        for bound in [a.at_least(&b), b.at_least(&a)] {
            let bound = bound.is_natural(self.cx.terms);
            if bound != TermId::TRUE {
                self.cx.lemma(Lemma::new(Rule::SequencesEqualLength, &[differ, bound]).passive());
            }
        }
        if [&a, &b].contains(&&Linear::default()) {
            let has_element = (a + &b + -1).is_natural(self.cx.terms);
            self.cx.lemma(Lemma::new(Rule::SequencesEmpty, &[atom, has_element]).passive());
        }
        self.registry.equalities.push(atom);
    }
}
