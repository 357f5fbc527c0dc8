//! Array values: a default, and a crit-bit tree of the entries that differ from it.
//!
//! The tree is keyed by the handles of the indices, so its shape depends only on its entries, and a
//! store shares all but one path. Its depth is at most the 32 bits of a handle. Over a finite index
//! sort the default is the commonest element, and the oldest of those.

use bough_term::{Op, SortId, TermId, Terms, TheoryId, TheorySymbol};
use rustc_hash::FxHashMap;

/// The codes of the value nodes. That of a branch is the bit which it tests; its index counts its entries.
const ENTRY: u8 = 32;
const ARRAY: u8 = 33;

fn node(terms: &mut Terms, code: u8, size: u32, sort: SortId, args: &[TermId]) -> TermId {
    terms.mk(Op::TheoryValue(TheoryId::ARRAYS.symbol(code, size)), sort, args)
}

fn symbol(terms: &Terms, node: TermId) -> TheorySymbol {
    let Op::TheoryValue(symbol) = terms.op(node) else { unreachable!("an array value is a tree") };
    symbol
}

fn side(index: TermId, bit: u8) -> usize {
    index.index() >> bit & 1
}

/// The entry that `index` would be, if it has one.
fn closest(terms: &Terms, mut tree: TermId, index: TermId) -> TermId {
    while let bit @ 0..ENTRY = symbol(terms, tree).code {
        tree = terms.arg(tree, side(index, bit));
    }
    tree
}

/// The tree with `entry` at `index`, or with nothing there.
fn with_entry(
    terms: &mut Terms,
    tree: TermId,
    index: TermId,
    entry: Option<TermId>,
) -> Option<TermId> {
    let parting = (terms.arg(closest(terms, tree, index), 0).index() ^ index.index())
        .checked_ilog2()
        .map(|bit| bit as u8);
    if parting.is_some() && entry.is_none() {
        return Some(tree);
    }
    // The subtrees that stay, each with the bit that parts it from `index`.
    let (mut siblings, mut rest) = (Vec::new(), tree);
    while let bit @ 0..ENTRY = symbol(terms, rest).code
        && Some(bit) > parting
    {
        siblings.push((bit, terms.arg(rest, 1 - side(index, bit))));
        rest = terms.arg(rest, side(index, bit));
    }
    siblings.extend(parting.map(|bit| (bit, rest)));
    siblings.into_iter().rev().fold(entry, |below, (bit, sibling)| {
        let Some(below) = below else { return Some(sibling) };
        let children = if side(index, bit) == 0 { [below, sibling] } else { [sibling, below] };
        let size = symbol(terms, below).index + symbol(terms, sibling).index;
        Some(node(terms, bit, size, terms.sort(tree), &children))
    })
}

/// The array that has one element everywhere.
pub fn constant(terms: &mut Terms, sort: SortId, element: TermId) -> TermId {
    node(terms, ARRAY, 0, sort, &[element])
}

/// The element at all indices that have no entry.
pub fn default_of(terms: &Terms, array: TermId) -> TermId {
    terms.arg(array, 0)
}

/// The element at an index.
pub fn select(terms: &Terms, array: TermId, index: TermId) -> TermId {
    let entry = terms.args(array).get(1).map(|&tree| closest(terms, tree, index));
    entry
        .filter(|&entry| terms.arg(entry, 0) == index)
        .map_or(default_of(terms, array), |entry| terms.arg(entry, 1))
}

/// The indices and elements that differ from the default.
pub fn entries(terms: &Terms, array: TermId) -> Vec<(TermId, TermId)> {
    let (mut entries, mut stack) = (Vec::new(), terms.args(array)[1..].to_vec());
    while let Some(tree) = stack.pop() {
        match symbol(terms, tree).code {
            ENTRY => entries.push((terms.arg(tree, 0), terms.arg(tree, 1))),
            _ => stack.extend(terms.args(tree).iter().rev()),
        }
    }
    entries
}

/// The array with these entries written over it, in order.
pub fn store(
    terms: &mut Terms,
    array: TermId,
    entries: impl IntoIterator<Item = (TermId, TermId)>,
) -> TermId {
    let written = write(terms, array, entries);
    with_commonest_default(terms, written)
}

fn write(
    terms: &mut Terms,
    array: TermId,
    entries: impl IntoIterator<Item = (TermId, TermId)>,
) -> TermId {
    let (sort, default) = (terms.sort(array), default_of(terms, array));
    let mut tree = terms.args(array).get(1).copied();
    for (index, element) in entries {
        let entry = (element != default).then(|| node(terms, ENTRY, 1, sort, &[index, element]));
        tree = tree.map_or(entry, |tree| with_entry(terms, tree, index, entry));
    }
    match tree {
        Some(tree) => node(terms, ARRAY, 0, sort, &[default, tree]),
        None => constant(terms, sort, default),
    }
}

fn with_commonest_default(terms: &mut Terms, array: TermId) -> TermId {
    let (sort, default) = (terms.sort(array), default_of(terms, array));
    let index_sort = terms.sort_params(sort)[0];
    let written = terms.args(array).get(1).map_or(0, |&tree| u64::from(symbol(terms, tree).index));
    let Some(size) = terms.cardinality(index_sort).small().filter(|&size| size <= 2 * written)
    else {
        return array;
    };
    let _ = terms.meter().spend(size);
    let mut counts = FxHashMap::from_iter([(default, size.saturating_sub(written))]);
    for (_, element) in entries(terms, array) {
        *counts.entry(element).or_default() += 1;
    }
    let best =
        counts.into_iter().min_by_key(|&(element, count)| (std::cmp::Reverse(count), element));
    let commonest = best.map_or(default, |best| best.0);
    if commonest == default {
        return array;
    }
    let mut all = Vec::new();
    for rank in 0..size {
        let index = terms.nth_value(index_sort, &rank.into());
        all.push((index, select(terms, array, index)));
    }
    let blank = constant(terms, sort, commonest);
    write(terms, blank, all)
}
