//! Lazy bit-blasting: decides when bit-vectors get their bits, products their circuits, and conversions
//! their sums.
//!
//! Without relevancy, every term is encoded before the search starts. With it, bit-vectors are often beside
//! the point, so only those that matter are encoded, at a pace set by the rest of the search. Whatever
//! is still owed is paid before a model is built, or once that model has failed.

use bough_lang_bitvec::BitVectorTerms;
use bough_lang_bitvec::Operator::*;
use bough_lang_bitvec::word::from_bits;
use bough_term::{Op, Statistics, TermId, Terms};
use bough_theory::{
    Cause, Context, Guess, Lemma, Model, ModelBuilder, Node, Premise, Recipe, Rule, ScopedCell,
    ScopedSet, ScopedVec, Theory, scoped,
};
use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::conversion::{self, natural};
use crate::encoding::Encoding;

/// Bit-vectors this wide never run out of values, so those that are only compared need no bits.
const AMPLE_WIDTH: u32 = 32;
/// The sum over the bits of a bit-vector has a number of that width for each bit.
const MAX_SUMMED_WIDTH: u32 = 4096;
/// Checking a model costs about as much as this many full adders for each term.
const ADDERS_PER_CHECKED_TERM: u64 = 4;
const MAX_GUESSES: u64 = 8;
/// What a bit and a conversion's bit will cost the search, in ticks.
const BIT_TICKS: u64 = 200;
const SUMMED_BIT_TICKS: u64 = 20_000;
/// What a query may spend on them before the rest of the search has done anything.
const FREE_TICKS: u64 = 100_000;

#[derive(Default)]
pub(crate) struct BitVectors {
    encoding: Encoding,
    /// Bit-vectors and atoms in order of registration. All before `encoded` have been encoded if they
    /// needed it.
    registered: ScopedVec<TermId>,
    encoded: ScopedCell<usize>,
    /// The equations between bit-vectors that may do without bits.
    unblasted_equations: ScopedVec<TermId>,
    /// The conversions to integers that need a sum over bits.
    opaque_numbers: ScopedVec<TermId>,
    /// Those that have it, and the atoms that have been restated over integers.
    stated: ScopedSet<TermId>,
    /// How many models may still be tried before the circuits that the assignment breaks are built.
    trials: Option<u64>,
    /// The tick count at the start of the query, plus the cost of what has been encoded since.
    paid_until: u64,
}

scoped!(BitVectors {
    follows: encoding, registered, encoded, unblasted_equations, opaque_numbers, stated;
    keeps: trials, paid_until
});

impl BitVectors {
    /// Whether to spend these ticks now. The search must have worked for as long, unless it is `urgent`.
    fn affords(&mut self, cx: &Context, ticks: u64, urgent: bool) -> bool {
        let affords = urgent || self.paid_until + ticks <= cx.terms.meter().ticks() + FREE_TICKS;
        self.paid_until += if affords { ticks } else { 0 };
        affords
    }

    fn state(&mut self, cx: &mut Context, term: TermId, formula: TermId, schema: Schema) {
        self.stated.insert(term);
        conversion_lemma(cx, term, formula, schema);
    }

    /// Restates over integers each comparison that involves a converted bit-vector. Says if there was one.
    fn restate_comparisons(&mut self, cx: &mut Context) -> bool {
        let before = self.stated.len();
        for at in 0..self.registered.len() {
            let atom = self.registered[at];
            let compares = cx.terms.op(atom) == Op::Eq || cx.terms.bv_op(atom) == Some(Ule);
            if !compares || !cx.is_relevant(atom) || self.stated.contains(&atom) {
                continue;
            }
            let sides = [cx.terms.arg(atom, 0), cx.terms.arg(atom, 1)];
            let is_converted = |side: TermId| {
                let number = natural(cx.terms, side);
                cx.terms.width(side) > 1 && !cx.terms.is_value(side) && cx.is_registered(number)
            };
            if sides.into_iter().any(is_converted) {
                let formula = conversion::comparison(cx.terms, atom);
                self.state(cx, atom, formula, ("natural-order", atom));
            }
        }
        self.stated.len() > before
    }

    /// Whether the e-graph cannot do this term justice, or it is compared with a bit-vector that has bits.
    fn needs_bits(&self, terms: &Terms, term: TermId) -> bool {
        let is_computed = |word| terms.bv_op(word).is_some() || terms.width(word) < AMPLE_WIDTH;
        let has_bits =
            |&side: &TermId| is_computed(side) || self.encoding.has(side) && !terms.is_value(side);
        if terms.op(term) == Op::Eq {
            terms.args(term).iter().any(has_bits)
        } else {
            is_computed(term)
        }
    }

    /// Encodes the equations that connect bit-vectors with bits to bit-vectors without. Says whether
    /// there was one.
    fn blast_equations(&mut self, cx: &mut Context) -> bool {
        let mut equations: FxHashMap<TermId, Vec<TermId>> = FxHashMap::default();
        let mut ready = Vec::new();
        for &term in &self.unblasted_equations {
            if self.encoding.has(term) || !matters(cx, term) {
                continue;
            }
            if self.needs_bits(cx.terms, term) {
                ready.push(term);
            }
            for &side in cx.terms.args(term).iter().filter(|&&side| !cx.terms.is_value(side)) {
                equations.entry(side).or_default().push(term);
            }
        }
        let is_changed = !ready.is_empty();
        while let Some(equation) = ready.pop() {
            self.encoding.encode(cx, equation);
            ready.extend(
                cx.terms.args(equation).iter().filter_map(|side| equations.remove(side)).flatten(),
            );
        }
        is_changed
    }

    /// Encodes what matters and can be afforded, oldest first. Says whether the search must go on.
    fn catch_up(&mut self, cx: &mut Context, urgent: bool) -> bool {
        let mut is_changed = false;
        for at in *self.encoded..self.registered.len() {
            let term = self.registered[at];
            if !self.encoding.has(term) && matters(cx, term) && self.needs_bits(cx.terms, term) {
                let word = if cx.terms.width(term) > 0 { term } else { cx.terms.arg(term, 0) };
                if !self.affords(cx, BIT_TICKS * u64::from(cx.terms.width(word)), urgent) {
                    break;
                }
                self.encoding.encode(cx, term);
                is_changed = true;
            }
        }
        if urgent || !cx.tracks_relevancy() {
            is_changed |= self.blast_equations(cx);
        }
        for at in 0..self.opaque_numbers.len() {
            let (number, word) =
                (self.opaque_numbers[at], cx.terms.arg(self.opaque_numbers[at], 0));
            if cx.terms.width(word) > MAX_SUMMED_WIDTH {
                let cause = format!("a conversion of more than {MAX_SUMMED_WIDTH} bits");
                cx.give_up(Cause::TooLarge, cause);
                continue;
            }
            let ticks = SUMMED_BIT_TICKS * u64::from(cx.terms.width(word));
            if cx.is_relevant(number)
                && !self.stated.contains(&number)
                && self.affords(cx, ticks, urgent)
                && cx.terms.meter().poll().is_ok()
            {
                let sum = conversion::by_bits(cx.terms, word);
                let formula = cx.terms.eq(number, sum);
                self.state(cx, number, formula, ("natural-bits", word));
                is_changed = true;
            }
        }
        if self.encoding.is_open(cx) {
            cx.decide_all();
            is_changed = true;
        }
        is_changed
    }

    fn build_circuits(&mut self, cx: &mut Context, wrong: Vec<usize>, urgent: bool) {
        self.trials = (!urgent).then_some(0);
        for at in wrong {
            if self.affords(cx, BIT_TICKS * self.encoding.adders(cx.terms, at) / 2, urgent) {
                self.encoding.complete(cx, at);
            }
        }
    }

    fn register_number(&mut self, cx: &mut Context, number: TermId) {
        let word = cx.terms.arg(number, 0);
        let bounds = conversion::bounds(cx.terms, word);
        conversion_lemma(cx, number, bounds, ("natural-range", word));
        match conversion::by_arguments(cx.terms, word) {
            Some(definition) => {
                let formula = cx.terms.eq(number, definition);
                conversion_lemma(cx, number, formula, ("natural-of", word));
                // Only a sum over bits gives the bits of this bit-vector a meaning.
                if cx.terms.bv_op(word) == Some(FromInt) {
                    self.opaque_numbers.push(number);
                }
            }
            None => self.opaque_numbers.push(number),
        }
    }
}

/// An equation that holds has merged two classes, so their bits must agree even if it is not relevant.
fn matters(cx: &Context, term: TermId) -> bool {
    cx.is_relevant(term) || cx.terms.op(term) == Op::Eq && cx.truth(term) == Some(true)
}

/// The name of one of the checker's schemas, and its argument.
type Schema = (&'static str, TermId);

fn conversion_lemma(cx: &mut Context, about: TermId, formula: TermId, (name, arg): Schema) {
    let why =
        cx.because(Rule::BitvecConversion, |_| vec![Premise::Schema(name, vec![arg], vec![])]);
    cx.lemma(Lemma::new(why, &[formula]).about(about));
}

impl Theory for BitVectors {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let (terms, operator) = (&*cx.terms, cx.terms.bv_op(term));
        let is_encoded = terms.width(term) > 0
            || matches!(operator, Some(Ule | Sle))
            || terms.op(term) == Op::Eq && terms.width(terms.arg(term, 0)) > 0;
        if is_encoded {
            self.registered.push(term);
        }
        if is_encoded && terms.op(term) == Op::Eq && !self.needs_bits(terms, term) {
            self.unblasted_equations.push(term);
        }
        if operator == Some(ToNat) {
            self.register_number(cx, term);
        } else if operator == Some(FromInt) {
            let bounds = conversion::bounds(cx.terms, term);
            conversion_lemma(cx, term, bounds, ("natural-range", term));
        }
        is_encoded || operator.is_some()
    }

    fn shared(&mut self, cx: &mut Context, node: Node) {
        cx.attach(node);
    }

    fn start_query(&mut self, cx: &mut Context) {
        (self.trials, self.paid_until) = (None, cx.terms.meter().ticks());
    }

    fn propagate(&mut self, cx: &mut Context) {
        while !cx.tracks_relevancy()
            && let Some(&term) = self.registered.get(*self.encoded)
            && (!self.needs_bits(cx.terms, term) || self.encoding.encode(cx, term).is_some())
        {
            *self.encoded += 1;
        }
    }

    fn final_check(&mut self, cx: &mut Context) {
        if !self.opaque_numbers.is_empty() && self.restate_comparisons(cx)
            || self.catch_up(cx, false)
        {
            return;
        }
        let wrong = self.encoding.wrong_terms(cx);
        let cost: u64 = wrong.iter().map(|&at| self.encoding.adders(cx.terms, at)).sum();
        let check = ADDERS_PER_CHECKED_TERM * (cx.egraph().node_count() as u64 + 16);
        // If trials were allowed last time, another theory rejected the assignment before they came.
        if cost >= check && self.trials.is_none() {
            self.trials = Some((cost / check).min(MAX_GUESSES));
        } else {
            self.build_circuits(cx, wrong, !cx.tracks_relevancy());
        }
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("bitvec.gates", self.encoding.gates.len() as u64);
        statistics.add("bitvec.late-circuits", self.encoding.completed.len() as u64);
    }
}

impl ModelBuilder for BitVectors {
    fn prepare_model(&mut self, cx: &mut Context) {
        self.catch_up(cx, true);
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        // Any relevant member has all its bits, where the root may not.
        let nodes = cx.node(term).into_iter().flat_map(|node| cx.egraph().members(node));
        let members = nodes.map(|member| cx.egraph().term(member));
        let has_bits = |&member: &TermId| {
            cx.terms.is_value(member) || cx.is_relevant(member) && self.encoding.has(member)
        };
        let member = members.chain([term]).find(has_bits);
        let width = cx.terms.width(term);
        if member.is_none() && width >= AMPLE_WIDTH {
            return Recipe::Fresh(0, Box::new(move |terms, n| terms.bv(&n.into(), width)));
        }
        let member = member.unwrap_or(term);
        let is_value = cx.terms.is_value(member);
        Recipe::Value(if is_value { member } else { self.encoding.current(cx, member) })
    }

    fn guess(&mut self, cx: &mut Context, _model: &mut Model, attempt: u32) -> Option<Guess> {
        if u64::from(attempt) >= self.trials? {
            return None;
        }
        let mut rng = Rng::with_seed(attempt.into());
        let mut guess = Guess::default();
        for &term in &self.registered {
            let Some(node) = cx.node(term) else { continue };
            if !cx.terms.is_free_constant(term) || !self.encoding.has(term) {
                continue;
            }
            let bits = self.encoding.bits(term).iter();
            let bits: Vec<bool> =
                bits.map(|&bit| cx.fixed_value(bit).unwrap_or(rng.bool())).collect();
            guess.values.push((node, cx.terms.bv(&from_bits(&bits), cx.terms.width(term))));
        }
        Some(guess)
    }

    fn refine(&mut self, cx: &mut Context, _model: &mut Model) {
        let wrong = self.encoding.wrong_terms(cx);
        self.build_circuits(cx, wrong, true);
    }
}
