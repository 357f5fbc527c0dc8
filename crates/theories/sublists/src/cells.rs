//! Sorts the members of the candidate sets of lists into cells, and takes heads cell by cell.
//!
//! The theory of sets fills a set of lists with arbitrary values. Here they are only tokens: each
//! stands for a list that [`crate::realise`] will build. A cell is the tokens of one segment, or of
//! none, that agree on every set whose heads are taken. Cells are disjoint, so any map of each cell
//! onto its set of heads will do. Only the cells that the candidate inhabits get a term.

use std::collections::BTreeMap;

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::evaluate::members;
use bough_lang_sublists::{ListTerms, Operator};
use bough_term::TermId;
use bough_theory::{Context, Rule};
use rustc_hash::FxHashSet;

use crate::lemmas::Lemmas;
use crate::segments::{elements, segment};
use crate::tree::Tree;

pub(crate) struct Cell {
    /// The vertex at which its segment ends.
    pub(crate) owner: Option<usize>,
    /// Empty if no set of lists speaks of the segment, which is then one cell.
    pub(crate) tokens: Vec<TermId>,
    /// The term for its heads, unless they are free.
    pub(crate) heads: Option<TermId>,
}

/// The candidate value of a term.
pub(crate) fn candidate(cx: &Context, term: TermId) -> Option<TermId> {
    cx.candidate_value(cx.node(term)?)
}

pub(crate) fn candidate_members(cx: &mut Context, set: TermId) -> Option<Vec<TermId>> {
    members(cx.terms, candidate(cx, set)?)
}

/// The tokens of each segment. Asks about any vertex that is in a suffix set against the tree.
fn segments(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) -> Option<Vec<Vec<TermId>>> {
    let mut sets: Vec<FxHashSet<TermId>> = vec![FxHashSet::default(); tree.vertices.len()];
    let mut segments = vec![Vec::new(); tree.vertices.len()];
    for (at, vertex) in tree.vertices.iter().enumerate().filter(|found| found.1.has_suffixes) {
        let set = tree.apply(cx, Operator::Suffixes, [at]);
        segments[at] = candidate_members(cx, set)?;
        sets[at] = segments[at].iter().copied().collect();
        segments[at].retain(|token| !sets[vertex.parent].contains(token));
        for (other, list) in tree.vertices.iter().enumerate() {
            cx.terms.meter().spend(1).ok()?;
            if sets[at].contains(&candidate(cx, list.term)?) != (tree.meet(other, at) == other) {
                let is_member = cx.terms.amount(list.term, set);
                lemmas.need(cx, is_member, vertex.term);
            }
        }
    }
    Some(segments)
}

/// The cells, which are of use only if no lemma was needed. Nothing if a set is too large to list.
pub(crate) fn partition(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) -> Option<Vec<Cell>> {
    let segments = segments(cx, lemmas, tree)?;
    let images = tree.applications_of(Operator::Heads);
    if lemmas.progressed {
        return Some(Vec::new());
    }
    if !images.is_empty() {
        return cut_by_images(cx, lemmas, tree, &images, &segments);
    }
    let whole = |(at, tokens): (usize, Vec<TermId>)| {
        let vertex = &tree.vertices[at];
        let heads =
            (vertex.has_content && vertex.written.is_none()).then(|| elements(cx, tree, at));
        Cell { owner: Some(at), tokens, heads }
    };
    Some(segments.into_iter().enumerate().skip(1).map(whole).collect())
}

fn cut_by_images(
    cx: &mut Context,
    lemmas: &mut Lemmas,
    tree: &Tree,
    images: &[TermId],
    segments: &[Vec<TermId>],
) -> Option<Vec<Cell>> {
    let sets: Vec<TermId> = images.iter().map(|&image| cx.terms.arg(image, 0)).collect();
    let listed: Vec<Vec<TermId>> =
        sets.iter().map(|&set| candidate_members(cx, set)).collect::<Option<_>>()?;
    let lookups: Vec<FxHashSet<TermId>> =
        listed.iter().map(|tokens| tokens.iter().copied().collect()).collect();
    let mut placed = FxHashSet::from_iter([tree.shape.nil(cx.terms)]);
    let owned = segments.iter().enumerate().map(|(at, tokens)| (Some(at), tokens));
    let mut groups: BTreeMap<(Option<usize>, Vec<bool>), Vec<TermId>> = BTreeMap::new();
    for (owner, tokens) in owned.chain(listed.iter().map(|tokens| (None, tokens))) {
        for &token in tokens.iter().filter(|&&token| placed.insert(token)) {
            let pattern = lookups.iter().map(|lookup| lookup.contains(&token)).collect();
            groups.entry((owner, pattern)).or_default().push(token);
        }
    }

    let (mut cells, mut in_set) = (Vec::new(), vec![Vec::new(); sets.len()]);
    let mut in_segment = vec![Vec::new(); segments.len()];
    for ((owner, pattern), tokens) in groups {
        let has_content = owner
            .is_some_and(|at| tree.vertices[at].has_content && tree.vertices[at].written.is_none());
        let heads = (has_content || pattern.contains(&true)).then(|| {
            let cell = cell_term(cx, tree, owner, &sets, &pattern);
            (0..sets.len()).filter(|&at| pattern[at]).for_each(|at| in_set[at].push(cell));
            if has_content && let Some(at) = owner {
                in_segment[at].push(cell);
            }
            cx.terms.list(Operator::CellHeads, &[cell])
        });
        if let (Some(at), Some(heads)) = (owner, heads) {
            fix_written_head(cx, lemmas, tree, at, heads);
        }
        cells.push(Cell { owner, tokens, heads });
    }
    for (at, parts) in in_set.iter().enumerate() {
        add_up(cx, lemmas, tree, (sets[at], images[at]), parts);
    }
    for (at, parts) in in_segment.iter().enumerate().filter(|found| !found.1.is_empty()) {
        let whole = (segment(cx, tree, at), elements(cx, tree, at));
        add_up(cx, lemmas, tree, whole, parts);
    }
    Some(cells)
}

fn cell_term(
    cx: &mut Context,
    tree: &Tree,
    owner: Option<usize>,
    sets: &[TermId],
    pattern: &[bool],
) -> TermId {
    let having = |wanted: bool| sets.iter().zip(pattern).filter(move |set| *set.1 == wanted);
    let mut inside: Vec<TermId> = having(true).map(|set| *set.0).collect();
    let mut outside: Vec<TermId> = having(false).map(|set| *set.0).collect();
    match owner {
        Some(at) => inside.push(segment(cx, tree, at)),
        None => {
            for leaf in tree.leaves(|_| true) {
                outside.push(tree.apply(cx, Operator::Suffixes, [leaf]));
            }
        }
    }
    outside.sort_unstable();
    let shared = inside[1..]
        .iter()
        .fold(inside[0], |cell, &set| cx.terms.collection(Set::Inter, &[cell, set]));
    outside.iter().fold(shared, |cell, &set| cx.terms.collection(Set::Minus, &[cell, set]))
}

/// A segment whose one list is written with its head has no other.
fn fix_written_head(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree, at: usize, heads: TermId) {
    let vertex = &tree.vertices[at];
    let Some(written) = vertex.written else { return };
    let Some((head, tail)) = tree.shape.split(cx.terms, written) else { return };
    let premises = [
        cx.terms.same(vertex.term, written),
        cx.terms.same(tree.vertices[vertex.parent].term, tail),
    ];
    let only = cx.terms.collection(Set::Single, &[head]);
    let inclusion = cx.terms.collection(Set::Subset, &[heads, only]);
    lemmas.derive(cx, Rule::SublistsHead, &premises, inclusion, vertex.term);
}

/// The heads of a set are those of some cells inside it, and of the rest.
fn add_up(
    cx: &mut Context,
    lemmas: &mut Lemmas,
    tree: &Tree,
    (set, heads): (TermId, TermId),
    cells: &[TermId],
) {
    let terms = &mut *cx.terms;
    let mut cells = cells.to_vec();
    cells.sort_unstable();
    let rest = cells.iter().fold(set, |rest, &cell| terms.collection(Set::Minus, &[rest, cell]));
    let parts: Vec<TermId> =
        cells.iter().chain([&rest]).map(|&part| terms.list(Operator::CellHeads, &[part])).collect();
    let union = terms.union(tree.shape.element, &parts);
    let equality = terms.eq(heads, union);
    lemmas.derive(cx, Rule::SublistsImage, &[], equality, heads);
}
