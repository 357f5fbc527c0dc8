//! Containers of a given size, written so that every bridge on them is a term over a few new elements.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_num::Rational;
use bough_term::{TermId, Terms};
use bough_theory::{Context, Premise, Rule};

use crate::lemma_cache::{Entry, LemmaCache};
use crate::source::{Kind, Source, in_halves};

/// Up to this size each element is a constant of its own, so the guess misses no container of that size.
const MAX_SPELLED: u64 = 6;
/// The most runs of growing length in one guess.
const MAX_RUNS: usize = 12;
/// The most different values in one guess.
const MAX_VARIETY: u64 = 300;
/// The longest run of one element in a sequence, where each copy is a term.
const MAX_SEQUENCE_RUN: u64 = 2_000;

/// What a candidate model says of a container.
#[derive(Clone, Default)]
pub(crate) struct Measure {
    pub(crate) size: Rational,
    /// The most different elements in one of its images, which it may need as many for.
    pub(crate) variety: Rational,
}

impl Measure {
    pub(crate) fn new(terms: &mut Terms, container: Option<TermId>, images: &[TermId]) -> Self {
        let mut measure = Self::default();
        for piece in container.and_then(|value| terms.pieces(value)).unwrap_or_default() {
            measure.size.add_product(&piece.span, &piece.count);
        }
        for pieces in images.iter().filter_map(|&image| terms.pieces(image)) {
            let variety = pieces.iter().fold(Rational::ZERO, |sum, piece| sum + &piece.span);
            measure.variety = measure.variety.max(variety);
        }
        measure
    }

    pub(crate) fn of_rest(&self) -> Self {
        let fewer = |count: &Rational| (count - Rational::ONE).max(Rational::ZERO);
        Self { size: fewer(&self.size), variety: fewer(&self.variety) }
    }
}

/// The smallest containers, and some of the measure's size: single elements if it is small, or else one run,
/// runs of 1, 2, 4 and so on, of which some add up to any number, and different values before a run.
pub(crate) fn guesses(
    cx: &mut Context,
    cache: &mut LemmaCache,
    source: Source,
    measure: &Measure,
) -> Vec<TermId> {
    let Measure { size, variety } = measure;
    // Each is a number of different values, and the lengths of the runs after them.
    let mut plans: Vec<(u64, Vec<Rational>)> = Vec::new();
    // The size may be large only by accident.
    for count in (1..=2usize).filter(|&count| *size > count.into()) {
        plans.push((0, vec![Rational::ONE; count]));
    }
    if let Some(count) = size.to_u64().filter(|&count| count <= MAX_SPELLED) {
        plans.push((0, vec![Rational::ONE; count as usize]));
    } else {
        let (mut lengths, mut left) = (Vec::new(), size.clone());
        while left.is_positive() {
            let length = Rational::from(2).pow(lengths.len() as u32);
            let length =
                if lengths.len() < MAX_RUNS { length.min(left.clone()) } else { left.clone() };
            left -= &length;
            lengths.push(length);
        }
        let supply =
            cx.terms.cardinality(source.element).small().unwrap_or(u64::MAX).min(MAX_VARIETY);
        if let Some(count) =
            variety.to_u64().filter(|&count| MAX_SPELLED < count && count <= supply)
            && variety <= size
        {
            plans.push((count - 1, vec![size - variety + Rational::ONE]));
        }
        plans.extend([(0, vec![size.clone()]), (0, lengths)]);
    }
    let mut guesses = vec![source.empty(cx.terms)];
    for (values, lengths) in plans {
        let mut parts: Vec<Option<TermId>> = Vec::new();
        for rank in 0..values {
            let mut value = cx.terms.nth_value(source.element, &rank.into());
            if cx.terms.mentions_element(value) {
                value = cx.terms.fresh_constant("element", source.element);
            }
            parts.push(cx.terms.express(value).ok().map(|element| source.unit(cx.terms, element)));
        }
        parts.extend(lengths.iter().map(|length| run(cx.terms, cache, source, length)));
        let parts: Option<Vec<TermId>> = parts.into_iter().collect();
        let joined = parts.and_then(|parts| in_halves(parts, |a, b| source.join(cx.terms, a, b)));
        guesses.extend(joined.map(|guess| cx.rewrite(guess)));
    }
    guesses
}

/// The paper's guess by measure: a container of a small size is so many elements. Where their order
/// does not matter and they are numbers, they are taken in ascending order.
pub(crate) fn spell_out(
    cx: &mut Context,
    cache: &mut LemmaCache,
    container: TermId,
    size: &Rational,
) {
    let is_small = |count: &u64| (1..=2 * MAX_SPELLED).contains(count);
    let Some(count) = size.to_u64().filter(is_small) else { return };
    if !cache.take(Entry::Spelled(container, count)) {
        return;
    }
    let terms = &mut *cx.terms;
    let source = Source::of_argument(terms, container);
    let elements: Vec<TermId> =
        (0..count).map(|_| terms.fresh_constant("element", source.element)).collect();
    let listing = source.listing(terms, &elements);
    let mut facts = vec![terms.eq(container, listing)];
    if source.kind != Kind::Seq && source.element.is_numeric() {
        let order = if source.kind == Kind::Set { Terms::lt } else { Terms::le };
        facts.extend(elements.windows(2).map(|pair| order(terms, pair[0], pair[1])));
    }
    let (size, count) = (source.size(terms, container), terms.int(count));
    let (has_size, facts) = (terms.eq(size, count), terms.and(&facts));
    let lemma = terms.implies(has_size, facts);
    cache.state(cx, Rule::BridgesMeasure, lemma, container, |_| {
        vec![Premise::Schema("listing", vec![container], elements)]
    });
}

/// A container of so many copies of a new element, if there is such a thing.
fn run(
    terms: &mut Terms,
    cache: &mut LemmaCache,
    source: Source,
    length: &Rational,
) -> Option<TermId> {
    let element = terms.fresh_constant("repeated", source.element);
    cache.take(Entry::Introduced(element));
    match source.kind {
        Kind::Bag => {
            let count = terms.int(length.clone());
            Some(terms.collection(Operator::Single, &[element, count]))
        }
        Kind::Seq => {
            let len = length.to_u64().filter(|&len| len <= MAX_SEQUENCE_RUN)?;
            Some(source.listing(terms, &vec![element; len as usize]))
        }
        Kind::Set => length.is_one().then(|| source.unit(terms, element)),
    }
}
