//! The constraints that ask for elements to differ: a false equality, and that the needle of `indexof`
//! is at no earlier position. The filler and fresh elements mostly satisfy them, so they get a lemma
//! only where the candidate model does not.

use bough_lang_sequences::evaluate::index_of;
use bough_lang_sequences::rules::listed;
use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Operator, SequenceTerms};
use bough_num::Rational;
use bough_term::{Linear, SortId, TermId};
use bough_theory::{Context, Lemma, Rule};

use crate::hints::{Hints, facing};
use crate::model::Plan;
use crate::path::position_after;
use crate::propagation::Propagation;
use crate::registry::{Once, Registry};

/// A sequence that is written out is compared element by element up to this length.
const MAX_COMPARED: u64 = 32;
/// How far the start of a needle is followed, and how many of its known elements are tried as anchors.
const MAX_FOLLOWED: usize = 4096;
const MAX_ANCHORS: usize = 32;

fn candidate(cx: &Context, term: TermId) -> Option<TermId> {
    cx.candidate_value(cx.node(term)?)
}

/// Formulas of which one holds if `part` is not in `whole` at `start`, where it fits, and the new constant in them.
fn differences(
    cx: &mut Context,
    registry: &Registry,
    whole: TermId,
    start: &Linear,
    part: TermId,
) -> (Vec<TermId>, Option<TermId>) {
    let terms = &mut *cx.terms;
    let element = |terms: &mut bough_term::Terms, sequence, position: Linear| {
        let position = position.term(terms);
        terms.mk_seq(Operator::Nth, &[sequence, position])
    };
    if let Some(runs) = listed(terms, part).filter(|runs| runs.len() <= MAX_COMPARED.into()) {
        let compare = |(offset, expected)| {
            let found = element(terms, whole, start.clone() + offset);
            terms.neq(found, expected)
        };
        return ((0i64..).zip(runs.elements()).map(compare).collect(), None);
    }
    let length = registry.length(part);
    let offset = if *length == Linear::number(1) {
        Linear::default()
    } else {
        Linear::leaf(terms.fresh_constant("differs", SortId::INT))
    };
    let (found, expected) =
        (element(terms, whole, start.clone() + &offset), element(terms, part, offset.clone()));
    let all = [
        offset.is_natural(terms),
        offset.below(length).is_natural(terms),
        terms.neq(found, expected),
    ];
    (vec![terms.and(&all)], offset.leaves().next())
}

/// Separates the sides of false equalities that have one value. Says whether there were any.
pub(crate) fn separate(cx: &mut Context, registry: &mut Registry, plan: &Plan) -> bool {
    let mut added = false;
    for at in 0..registry.equalities.len() {
        let atom = registry.equalities[at];
        let (a, b) = (cx.terms.arg(atom, 0), cx.terms.arg(atom, 1));
        if cx.truth(atom) != Some(false)
            || !cx.is_relevant(atom)
            || candidate(cx, a) != candidate(cx, b)
        {
            continue;
        }
        if mark_blanks(cx, registry, plan, atom) {
            added = true;
            continue;
        }
        if !registry.done.insert(Once::Witness(atom)) {
            continue;
        }
        let (whole, part) = if listed(cx.terms, a).is_some() { (b, a) } else { (a, b) };
        let mut conclusions = vec![atom];
        conclusions.extend([(a, b), (b, a)].map(|(short, long)| {
            registry.length(short).below(registry.length(long)).is_natural(cx.terms)
        }));
        let (cases, witness) = differences(cx, registry, whole, &Linear::default(), part);
        conclusions.extend(cases);
        let mut hints = Hints::new(cx);
        if let Some(witness) = witness {
            hints.schema("sequence-extensionality", &[whole, part], &[witness]);
        }
        cx.lemma(
            Lemma::new(hints.justify(Rule::SequencesExtensionality), &conclusions).about(atom),
        );
        added = true;
    }
    added
}

/// Sides that no known element reaches are equal by accident. A first element of its own for each costs less
/// than a position for each pair. Says whether anything was new.
fn mark_blanks(cx: &mut Context, registry: &mut Registry, plan: &Plan, atom: TermId) -> bool {
    let (a, b) = (cx.terms.arg(atom, 0), cx.terms.arg(atom, 1));
    let is_blank = |side| {
        !cx.terms.is_value(side)
            && plan.layout.vertex(cx, side).is_some_and(|vertex| plan.points[vertex].is_empty())
    };
    if !is_blank(a) || !is_blank(b) || !registry.done.insert(Once::Inhabited(atom)) {
        return false;
    }
    let mut conclusions = vec![atom];
    for side in [a, b] {
        conclusions.push((registry.length(side).clone() + -1).is_natural(cx.terms));
        if registry.done.insert(Once::Mark(side)) {
            let start = cx.terms.int(0);
            let first = cx.terms.mk_seq(Operator::Nth, &[side, start]);
            cx.introduce(first);
            cx.mark_relevant(first, side);
        }
    }
    cx.lemma(Lemma::new(Rule::SequencesEmpty, &conclusions).about(atom));
    true
}

/// A search whose needle is in the candidate model at a position before its result.
struct Missed {
    search: TermId,
    /// The vertices and values of the sequence and the needle.
    vertices: [usize; 2],
    values: [Runs; 2],
    /// The first such position, and the result if it is a position.
    first: Rational,
    result: Option<Rational>,
}

/// Rules out the occurrences that searches have missed. Says whether there were any.
pub(crate) fn exclude_occurrences(cx: &mut Context, registry: &mut Registry, plan: &Plan) -> bool {
    let missed: Vec<Missed> =
        registry.searches.iter().filter_map(|&search| Missed::find(cx, plan, search)).collect();
    missed.iter().fold(false, |added, missed| missed.exclude(cx, registry, plan) | added)
}

impl Missed {
    fn find(cx: &Context, plan: &Plan, search: TermId) -> Option<Self> {
        if !cx.is_relevant(search) {
            return None;
        }
        let args = cx.terms.args(search);
        let value = |term| Linear::of(cx.terms, term, 0).value(&plan.layout.values);
        let value_of = |side: usize| Some(Runs::read(cx.terms, candidate(cx, args[side])?));
        let values = [value_of(0)?, value_of(1)?];
        let vertices = [plan.layout.vertex(cx, args[0])?, plan.layout.vertex(cx, args[1])?];
        let result = Some(value(search)).filter(|result| !result.is_negative());
        let first = index_of(&values[0], &values[1], &value(args[2]))
            .filter(|first| Some(first) != result.as_ref())?;
        Some(Self { search, vertices, values, first, result })
    }

    /// A numeral as the position would rule out this assignment and little else. Best is a place where
    /// windows put the needle itself, then one that moves with a known element that matched.
    fn exclude(&self, cx: &mut Context, registry: &mut Registry, plan: &Plan) -> bool {
        let copies = self.copies(cx, registry, plan);
        let mut added = false;
        copies.iter().for_each(|position| added |= self.instantiate(cx, registry, position));
        if added || self.avoid_filler(cx, registry, plan) {
            return true;
        }
        let mut positions = self.anchors(registry, plan);
        positions.sort_by_key(|position| position.leaves().max());
        positions.push(Linear::number(self.first.clone()));
        positions.iter().any(|position| self.instantiate(cx, registry, position))
    }

    /// The missed positions that the needle's own first position reaches.
    fn copies(&self, cx: &Context, registry: &Registry, plan: &Plan) -> Vec<Linear> {
        let start = std::iter::once((self.vertices[1], Rational::ZERO));
        let propagation =
            Propagation::new(cx.terms.meter(), &plan.layout, start, MAX_FOLLOWED, |_| false);
        let [whole, needle] = &self.values;
        let is_missed = |at: &Rational| {
            *at >= self.first
                && self.result.as_ref().is_none_or(|result| at < result)
                && whole.slice(at, &(at + needle.len())) == *needle
        };
        let points =
            propagation.points.iter().enumerate().filter(|(_, point)| {
                point.vertex == self.vertices[0] && is_missed(&point.position)
            });
        points
            .take(MAX_ANCHORS)
            .map(|(at, _)| position_after(registry, Linear::default(), &propagation.hops_to(at)))
            .collect()
    }

    /// The first known elements of the needle, each with the one that it matched, if that is not the filler.
    fn matches<'a>(&'a self, plan: &'a Plan) -> impl Iterator<Item = (usize, Option<usize>)> + 'a {
        let facing = |&point: &usize| {
            let position = &self.first + &plan.propagation.points[point].position;
            (point, plan.propagation.point_at(self.vertices[0], position))
        };
        plan.points[self.vertices[1]].iter().take(MAX_ANCHORS).map(facing)
    }

    fn anchors(&self, registry: &Registry, plan: &Plan) -> Vec<Linear> {
        let form = |point| {
            let start = plan.source(point).form(registry);
            position_after(registry, start, &plan.propagation.hops_to(point))
        };
        self.matches(plan)
            .filter_map(|(point, facing)| Some(form(facing?) - &form(point)))
            .collect()
    }

    /// If the filler matched a known element, tries another filler first. That of a recursive sort is fresh
    /// already, and must stay alone in its class.
    fn avoid_filler(&self, cx: &mut Context, registry: &mut Registry, plan: &Plan) -> bool {
        let filler = registry.fillers.get(&cx.terms.sort(cx.terms.arg(self.search, 0)));
        let Some(&filler) =
            filler.filter(|&&filler| !cx.terms.is_recursive_sort(cx.terms.sort(filler)))
        else {
            return false;
        };
        let on_filler = self.matches(plan).filter(|pair| pair.1.is_none());
        let mut elements = on_filler.map(|pair| plan.source(pair.0).element);
        let Some(element) = elements.find(|&element| registry.done.insert(Once::Avoid(element)))
        else {
            return false;
        };
        let differs = cx.terms.neq(filler, element);
        let is_open = cx.literal(differs).is_none();
        if is_open {
            cx.split(differs);
        }
        is_open
    }

    /// Says that if the needle is at `position`, the result is no later. Returns whether that is new.
    fn instantiate(&self, cx: &mut Context, registry: &mut Registry, position: &Linear) -> bool {
        if !registry.done.insert(Once::Occurrence(self.search, position.term(cx.terms))) {
            return false;
        }
        let [whole, needle, from] = [0, 1, 2].map(|at| cx.terms.arg(self.search, at));
        let (from, result) = (Linear::of(cx.terms, from, 0), Linear::leaf(self.search));
        let end = position.clone() + registry.length(needle);
        let found = [result.is_natural(cx.terms), position.at_least(&result).is_natural(cx.terms)];
        let mut conclusions =
            [from.negative(), position.below(&from), registry.length(whole).below(&end)]
                .map(|escape| escape.is_natural(cx.terms))
                .to_vec();
        conclusions.push(cx.terms.and(&found));
        let (cases, witness) = differences(cx, registry, whole, position, needle);
        conclusions.extend(cases);
        let mut hints = Hints::new(cx);
        if hints.are_wanted() {
            let position = position.term(cx.terms);
            hints.schema("first-occurrence", &[self.search, position], &[]);
            if let Some(witness) = witness {
                let found = facing(cx.terms, self.search, position);
                hints.schema("sequence-extensionality", &[found, needle], &[witness]);
            }
        }
        cx.lemma(
            Lemma::new(hints.justify(Rule::SequencesFirstOccurrence), &conclusions)
                .about(self.search),
        );
        true
    }
}
