//! Builds the lists of a model: each vertex is its parent with the heads of its segment in front.
//!
//! The only freedom that must be used with care is the first element beyond a parent, which must
//! differ between siblings. Where a greedy choice fails, a lemma leaves the choice to the search.

use bough_lang_sublists::Operator;
use bough_lang_sublists::evaluate::MAX_LISTED;
use bough_num::Rational;
use bough_term::{TermId, Terms};
use bough_theory::{Cause, Context};
use rustc_hash::FxHashMap;

use crate::cells::{Cell, candidate, candidate_members, partition};
use crate::lemmas::Lemmas;
use crate::order::name_fork;
use crate::rename::Renaming;
use crate::tree::Tree;

/// A place in a segment: the token that stands for its list, if any does, and its cell.
type Place = (Option<TermId>, usize);

/// The bounds to try for a list that arithmetic has made longer than a model can hold.
const SHORTER: [u64; 2] = [1_000, MAX_LISTED / 10];

/// The number of elements in each segment, unless they are too many in all.
fn sizes(tree: &Tree) -> Option<Vec<usize>> {
    let mut room = MAX_LISTED;
    let size = |vertex: &crate::tree::Vertex| {
        let size = (&vertex.length - &tree.vertices[vertex.parent].length).to_u64()?;
        room = room.checked_sub(size)?;
        usize::try_from(size).ok()
    };
    tree.vertices.iter().map(size).collect()
}

/// Two lists that are written with equal heads on one tail are equal. Asks about such heads.
fn separate_written(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) -> Option<()> {
    let mut seen: FxHashMap<(usize, TermId), TermId> = FxHashMap::default();
    for vertex in &tree.vertices {
        let Some(written) = vertex.written else { continue };
        let (head, _) = tree.shape.split(cx.terms, written)?;
        let other = *seen.entry((vertex.parent, candidate(cx, head)?)).or_insert(head);
        if other != head {
            let equality = cx.terms.eq(head, other);
            lemmas.need(cx, equality, vertex.term);
            cx.prefer(equality);
        }
    }
    Some(())
}

struct Builder<'a> {
    tree: &'a Tree,
    /// For each vertex the places of its segment, from the parent upwards.
    places: Vec<Vec<Place>>,
    /// For each cell its heads, unless they are free.
    heads: Vec<Option<Vec<TermId>>>,
}

impl Builder<'_> {
    /// Puts a head that no sibling has first in the cell of each vertex's first place. Gives the
    /// siblings for which it finds none.
    fn choose_first_heads(&mut self, terms: &mut Terms) -> Vec<[usize; 2]> {
        let element = self.tree.shape.element;
        let supply = terms.cardinality(element).small().unwrap_or(u64::MAX);
        let mut vertices: Vec<(usize, usize)> = (1..self.places.len())
            .filter_map(|at| Some((at, self.places[at].first()?.1)))
            .collect();
        let is_open = |at: usize| self.tree.vertices[at].written.is_none();
        vertices.sort_by_key(|&(at, cell)| {
            (is_open(at), self.heads[cell].as_ref().map_or(usize::MAX, Vec::len))
        });
        let mut taken: FxHashMap<(usize, TermId), usize> = FxHashMap::default();
        let mut clashes = Vec::new();
        for (at, cell) in vertices {
            let (parent, mut rival) = (self.tree.vertices[at].parent, None);
            let mut is_free = |head: &TermId| {
                let owner = *taken.entry((parent, *head)).or_insert(at);
                rival = (owner != at).then_some(owner);
                owner == at
            };
            match &mut self.heads[cell] {
                Some(heads) => {
                    let free = heads.iter().position(is_free);
                    heads.rotate_left(free.unwrap_or(0));
                }
                free => {
                    let mut values =
                        (0..supply).map(|n| terms.nth_value(element, &Rational::from(n)));
                    *free = Some(values.find(&mut is_free).into_iter().collect());
                }
            }
            clashes.extend(rival.map(|rival| [rival, at]));
        }
        clashes
    }

    /// The next head of a cell: each in turn, then the last again.
    fn next_head(&self, terms: &mut Terms, cell: usize, used: &mut [usize]) -> TermId {
        let heads = self.heads[cell].as_deref().unwrap_or_default();
        used[cell] += 1;
        let head = heads.get(used[cell] - 1).or(heads.last()).copied();
        head.unwrap_or_else(|| terms.default_value(self.tree.shape.element))
    }

    fn build(&self, terms: &mut Terms, cells: &[Cell]) -> Option<Renaming> {
        let (shape, mut used) = (self.tree.shape, vec![0; cells.len()]);
        let mut renaming = Renaming::new(terms, shape);
        let mut lists = vec![shape.nil(terms)];
        for (vertex, places) in self.tree.vertices.iter().zip(&self.places).skip(1) {
            let mut list = lists[vertex.parent];
            for &(token, cell) in places {
                terms.meter().spend(1).ok()?;
                let head = self.next_head(terms, cell, &mut used);
                list = shape.cons(terms, head, list);
                renaming.assign(token, list);
            }
            lists.push(list);
        }
        for (at, cell) in cells.iter().enumerate().filter(|cell| cell.1.owner.is_none()) {
            for &token in &cell.tokens {
                let head = self.next_head(terms, at, &mut used);
                let list = renaming.unused_list(terms, head)?;
                renaming.assign(Some(token), list);
            }
        }
        Some(renaming)
    }
}

/// Replaces the candidate lists by real ones, or adds a lemma. Nothing if they are too large.
fn try_realise(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) -> Option<()> {
    separate_written(cx, lemmas, tree)?;
    if lemmas.progressed {
        return Some(());
    }
    let sizes = sizes(tree)?;
    let cells = partition(cx, lemmas, tree)?;
    if lemmas.progressed {
        return Some(());
    }
    let mut builder = Builder { tree, places: vec![Vec::new(); sizes.len()], heads: Vec::new() };
    for (index, cell) in cells.iter().enumerate() {
        let written = cell.owner.and_then(|at| tree.vertices[at].written);
        builder.heads.push(match (written, cell.heads) {
            (Some(written), _) => {
                Some(vec![candidate(cx, tree.shape.split(cx.terms, written)?.0)?])
            }
            (None, Some(heads)) => Some(candidate_members(cx, heads)?),
            (None, None) => None,
        });
        let Some(at) = cell.owner else { continue };
        builder.places[at].extend(cell.tokens.iter().map(|&token| (Some(token), index)));
        if cell.tokens.is_empty() {
            builder.places[at].resize(sizes[at].saturating_sub(1), (None, index));
            builder.places[at].push((candidate(cx, tree.vertices[at].term), index));
        }
    }
    for (vertex, places) in tree.vertices.iter().zip(&mut builder.places) {
        let token = candidate(cx, vertex.term);
        places.sort_by_key(|place| place.0 == token);
    }
    let clashes = builder.choose_first_heads(cx.terms);
    clashes.into_iter().for_each(|siblings| name_fork(cx, lemmas, tree, siblings));
    if !lemmas.progressed {
        builder.build(cx.terms, &cells)?.apply(cx);
    }
    Some(())
}

pub(crate) fn realise(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) {
    if try_realise(cx, lemmas, tree).is_some() {
        return;
    }
    for bound in SHORTER {
        for leaf in tree.leaves(|vertex| vertex.length > bound.into()) {
            let (length, bound) = (tree.apply(cx, Operator::Length, [leaf]), cx.terms.int(bound));
            let is_short = cx.terms.le(length, bound);
            lemmas.need_decided(cx, is_short, length);
        }
    }
    let sort = cx.terms.sort_text(tree.shape.sort);
    let cause =
        format!("a model needs more than {MAX_LISTED} lists of sort {sort}, too many to build");
    cx.give_up(Cause::SortSize, cause);
}
