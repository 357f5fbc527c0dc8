//! The windows and known elements under one assignment, in which every length and offset is a number.
//!
//! A vertex is a class of sequences that has a relevant member.

use bough_lang_sequences::runs::Runs;
use bough_num::Rational;
use bough_term::{Linear, TermId};
use bough_theory::{Context, Node};
use rustc_hash::FxHashMap;

use crate::registry::Registry;

/// A window of the registry, entered from one of its sides.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Hop {
    pub(crate) window: u32,
    pub(crate) side: u8,
}

impl Hop {
    pub(crate) fn reversed(self) -> Self {
        Self { side: 1 - self.side, ..self }
    }
}

/// The positions of a vertex from `start` and below `end`, but for `hole`, are those of `target` less
/// `shift`.
pub(crate) struct Passage {
    pub(crate) hop: Hop,
    start: Rational,
    end: Rational,
    hole: Option<Rational>,
    pub(crate) target: usize,
    pub(crate) shift: Rational,
}

impl Passage {
    #[inline]
    pub(crate) fn admits(&self, position: &Rational) -> bool {
        self.start <= *position && *position < self.end && self.hole.as_ref() != Some(position)
    }
}

pub(crate) struct Vertex {
    pub(crate) length: Rational,
    pub(crate) passages: Vec<Passage>,
}

/// One element at one position.
#[derive(Clone)]
pub(crate) struct Source {
    /// The registry's entry that it comes from, and its offset in that entry.
    pub(crate) known: usize,
    pub(crate) offset: i64,
    pub(crate) element: TermId,
    /// The term at the root of the element's class.
    pub(crate) class: TermId,
    pub(crate) vertex: usize,
    pub(crate) position: Rational,
}

impl Source {
    /// Its position under any assignment.
    pub(crate) fn form(&self, registry: &Registry) -> Linear {
        registry.known[self.known].start.clone() + self.offset
    }
}

#[derive(Default)]
pub(crate) struct Layout {
    pub(crate) values: FxHashMap<TermId, Rational>,
    vertex_of: FxHashMap<Node, usize>,
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) sources: Vec<Source>,
}

impl Layout {
    pub(crate) fn new(cx: &Context, registry: &Registry) -> Self {
        let _ =
            cx.terms.meter().spend(4 * (registry.lengths.len() + registry.windows.len()) as u64);
        let number =
            |&leaf: &TermId| Some((leaf, cx.terms.as_number(cx.early_value(leaf)?)?.clone()));
        let mut layout =
            Self { values: registry.leaves.iter().filter_map(number).collect(), ..Self::default() };
        for &term in registry.lengths.keys().filter(|&&term| cx.is_relevant(term)) {
            let Some(node) = cx.node(term) else { continue };
            layout.vertex_of.entry(cx.egraph().root(node)).or_insert_with(|| {
                let length = registry.length(term).value(&layout.values);
                layout.vertices.push(Vertex { length, passages: Vec::new() });
                layout.vertices.len() - 1
            });
        }
        layout.open_windows(cx, registry);
        layout.place_elements(cx, registry);
        layout
    }

    pub(crate) fn vertex(&self, cx: &Context, sequence: TermId) -> Option<usize> {
        self.vertex_of.get(&cx.egraph().root(cx.node(sequence)?)).copied()
    }

    fn open_windows(&mut self, cx: &Context, registry: &Registry) {
        for (at, window) in
            (0..).zip(&registry.windows).filter(|(_, window)| cx.is_relevant(window.origin))
        {
            let value = |form: &Linear| form.value(&self.values);
            let size = window.limits.iter().map(value).min().unwrap_or_default();
            let [Some(first), Some(second)] =
                window.sides.each_ref().map(|side| self.vertex(cx, side.0))
            else {
                continue;
            };
            if !size.is_positive() || value(&window.guard).is_negative() {
                continue;
            }
            let starts = window.sides.each_ref().map(|side| value(&side.1));
            let (ends, hole) = ([first, second], window.hole.as_ref().map(value));
            for (side, other) in [(0, 1), (1, 0)] {
                let start = &starts[side];
                self.vertices[ends[side]].passages.push(Passage {
                    hop: Hop { window: at, side: side as u8 },
                    start: start.clone(),
                    end: start + &size,
                    hole: hole.as_ref().map(|hole| start + hole),
                    target: ends[other],
                    shift: &starts[other] - start,
                });
            }
        }
    }

    fn place_elements(&mut self, cx: &Context, registry: &Registry) {
        let all = registry.known.iter().enumerate();
        for (at, known) in all.filter(|(_, known)| cx.is_relevant(known.origin)) {
            let Some(vertex) = self.vertex(cx, known.sequence) else { continue };
            let start = known.start.value(&self.values);
            if start.is_negative() || start >= self.vertices[vertex].length {
                continue;
            }
            let elements = if known.is_literal {
                Runs::read(cx.terms, known.content)
            } else {
                Runs::of([known.content])
            };
            for (offset, element) in (0..).zip(elements.elements()) {
                let root = cx.node(element).map(|node| cx.egraph().root(node));
                let class = root.map_or(element, |root| cx.egraph().term(root));
                let position = &start + Rational::from(offset);
                self.sources.push(Source { known: at, offset, element, class, vertex, position });
            }
        }
    }
}
