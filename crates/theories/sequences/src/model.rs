//! Builds the values of sequences: the known elements that reach a class, and the filler between them.
//!
//! A position that no known element reaches is joined by windows only to others like it, so one filler
//! for the whole sort respects them all.

use std::sync::Arc;

use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::{Kind, SequenceTerms, text};
use bough_num::Rational;
use bough_term::{TermId, Terms};
use bough_theory::{Cause, Context, Lit, Node, Recipe};
use rustc_hash::FxHashSet;

use crate::layout::{Layout, Source};
use crate::path::{Path, decide};
use crate::propagation::Propagation;
use crate::registry::Registry;

/// An assignment in which no two different known elements meet.
#[derive(Default)]
pub(crate) struct Plan {
    pub(crate) layout: Layout,
    pub(crate) propagation: Propagation,
    /// The points of each vertex, in order of position.
    pub(crate) points: Vec<Vec<usize>>,
    /// The characters of the literals, which the engine does not see inside them.
    written: Arc<FxHashSet<u32>>,
}

impl Plan {
    pub(crate) fn new(terms: &Terms, layout: Layout, propagation: Propagation) -> Self {
        let mut points = vec![Vec::new(); layout.vertices.len()];
        propagation.points.iter().enumerate().for_each(|(at, point)| points[point.vertex].push(at));
        points.iter_mut().for_each(|list| list.sort_by_key(|&at| &propagation.points[at].position));
        let is_character = |&element: &TermId| {
            terms.is_value(element) && terms.seq_kind(terms.sort(element)) == Some(Kind::Character)
        };
        let characters = layout.sources.iter().map(|source| source.element).filter(is_character);
        let written = characters.map(|character| text::code_of(terms, character)).collect();
        Self { layout, propagation, points, written: Arc::new(written) }
    }

    pub(crate) fn source(&self, point: usize) -> &Source {
        &self.layout.sources[self.propagation.points[point].start]
    }

    pub(crate) fn recipe(&self, cx: &mut Context, registry: &Registry, term: TermId) -> Recipe {
        let sort = cx.terms.sort(term);
        if cx.terms.seq_kind(sort) == Some(Kind::Character) {
            return self.fresh_character(cx);
        }
        let (Some(vertex), Some(filler)) =
            (self.layout.vertex(cx, term), registry.fillers.get(&sort).copied())
        else {
            return Recipe::Value(cx.terms.default_value(sort));
        };
        let (mut runs, mut next) = (Runs::default(), Rational::ZERO);
        for &point in &self.points[vertex] {
            let position = &self.propagation.points[point].position;
            runs.push(filler, position - &next);
            runs.push(self.source(point).element, Rational::ONE);
            next = position + Rational::ONE;
        }
        runs.push(filler, &self.layout.vertices[vertex].length - &next);
        let elements = runs.runs().iter().filter(|run| !cx.terms.is_value(run.0));
        let parts = elements.filter_map(|run| cx.node(run.0)).collect();
        let build = move |terms: &mut Terms, values: &[TermId]| {
            let (mut values, mut result) = (values.iter().copied(), Runs::default());
            for (element, count) in runs.runs() {
                let value = if terms.is_value(*element) { Some(*element) } else { values.next() };
                value.into_iter().for_each(|value| result.push(value, count.clone()));
            }
            result.to_value(terms, sort)
        };
        Recipe::Built(parts, Box::new(build))
    }

    /// A character that no literal has, or any character if there may not be enough of those.
    fn fresh_character(&self, cx: &mut Context) -> Recipe {
        if self.written.len() + cx.egraph().node_count() >= text::ALPHABET as usize {
            cx.give_up(Cause::SortSize, "a model may need more characters than there are");
            return Recipe::Value(text::character(cx.terms, 0));
        }
        let written = self.written.clone();
        let nth_unused = move |terms: &mut Terms, attempt| {
            let mut unused = text::alphabet().filter(|code| !written.contains(code));
            text::character(terms, unused.nth(attempt as usize).unwrap_or(0))
        };
        Recipe::Fresh(0, Box::new(nth_unused))
    }

    /// Why `element` is in the sequence `term`. If some conditions are no literals yet, asks for them.
    pub(crate) fn explain_element(
        &self,
        cx: &mut Context,
        registry: &Registry,
        term: TermId,
        element: Node,
    ) -> Option<Vec<Lit>> {
        let points = &self.points[self.layout.vertex(cx, term)?];
        let has_element = |point: &usize| cx.node(self.source(*point).element) == Some(element);
        let point = points.iter().copied().filter(has_element).min()?;
        let mut path =
            Path::new(cx, registry, self.source(point), &self.propagation.hops_to(point));
        path.move_to(cx, term);
        let (mut premises, conditions) = path.conditions(cx);
        if decide(cx, &conditions) {
            return None;
        }
        premises.extend(conditions.iter().filter_map(|&condition| cx.literal(condition)));
        Some(premises)
    }
}
