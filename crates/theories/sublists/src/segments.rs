//! Reduces contents and suffix sets to constraints on sets, one edge of the tree at a time.
//!
//! The segment of an edge is the suffixes of the child that the parent lacks. Segments are disjoint,
//! each has as many members as the lengths differ by, and their heads make up the contents.

use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sublists::{ListTerms, Operator};
use bough_term::TermId;
use bough_theory::{Context, Rule};

use crate::axioms::image;
use crate::lemmas::Lemmas;
use crate::tree::Tree;

/// Finds the vertices whose content or suffix set matters.
fn mark(cx: &Context, tree: &mut Tree) {
    // A set whose heads are taken may hold any of the lists.
    let has_heads = !tree.applications_of(Operator::Heads).is_empty();
    for operator in [Operator::Content, Operator::Suffixes] {
        for term in tree.applications_of(operator) {
            let Some(at) = tree.position(cx, cx.terms.arg(term, 0)) else { continue };
            tree.vertices[at].has_content |= operator == Operator::Content;
            tree.vertices[at].has_suffixes |= operator == Operator::Suffixes;
        }
    }
    for at in (0..tree.vertices.len()).rev() {
        let vertex = &mut tree.vertices[at];
        vertex.has_suffixes |= has_heads;
        let (parent, content, suffixes) = (vertex.parent, vertex.has_content, vertex.has_suffixes);
        tree.vertices[parent].has_content |= content;
        tree.vertices[parent].has_suffixes |= suffixes;
    }
}

pub(crate) fn constrain(cx: &mut Context, lemmas: &mut Lemmas, tree: &mut Tree) {
    mark(cx, tree);
    for (at, vertex) in tree.vertices.iter().enumerate() {
        match vertex.written {
            _ if !vertex.has_content => {}
            None if at > 0 => constrain_content(cx, lemmas, tree, at),
            written => {
                let content = cx.terms.list(Operator::Content, &[written.unwrap_or(vertex.term)]);
                lemmas.need(cx, content, vertex.term);
            }
        }
        if vertex.has_suffixes {
            let sets = [vertex.parent, at].map(|end| tree.apply(cx, Operator::Suffixes, [end]));
            lemmas.need(cx, sets[1], vertex.term);
            if at > 0 {
                let edge = tree.apply(cx, Operator::Suffix, [vertex.parent, at]);
                let inclusion = cx.terms.collection(Set::Subset, &sets);
                lemmas.derive(cx, Rule::SublistsNested, &[edge], inclusion, vertex.term);
            }
        }
    }
    let leaves = tree.leaves(|vertex| vertex.has_suffixes);
    for (count, &a) in leaves.iter().enumerate() {
        for &b in &leaves[..count] {
            if cx.terms.meter().spend(8).is_err() {
                return;
            }
            let sets = [a, b].map(|leaf| tree.apply(cx, Operator::Suffixes, [leaf]));
            let (shared, gcs) =
                (cx.terms.collection(Set::Inter, &sets), tree.apply(cx, Operator::Gcs, [a, b]));
            let common = cx.terms.list(Operator::Suffixes, &[gcs]);
            let equality = cx.terms.eq(shared, common);
            lemmas.derive(cx, Rule::SublistsDisjoint, &[], equality, tree.vertices[a].term);
        }
    }
}

fn constrain_content(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree, at: usize) {
    let ends = [tree.vertices[at].parent, at];
    let (edge, between) = (tree.apply(cx, Operator::Suffix, ends), elements(cx, tree, at));
    let [shorter, longer] = ends.map(|end| tree.apply(cx, Operator::Length, [end]));
    let [fewer, more] = ends.map(|end| tree.apply(cx, Operator::Content, [end]));
    let count = cx.terms.minus(longer, shorter);
    let mut facts = image(cx.terms, between, count).to_vec();
    if ends[0] > 0 {
        let union = cx.terms.collection(Set::Union, &[fewer, between]);
        facts.push(cx.terms.eq(more, union));
    }
    for fact in facts {
        lemmas.derive(cx, Rule::SublistsSegment, &[edge], fact, tree.vertices[at].term);
    }
}

/// The heads of the segment that ends at a vertex.
pub(crate) fn elements(cx: &mut Context, tree: &Tree, at: usize) -> TermId {
    match tree.vertices[at].parent {
        0 => tree.apply(cx, Operator::Content, [at]),
        parent => tree.apply(cx, Operator::Between, [parent, at]),
    }
}

/// The segment that ends at a vertex.
pub(crate) fn segment(cx: &mut Context, tree: &Tree, at: usize) -> TermId {
    let sets = [at, tree.vertices[at].parent].map(|end| tree.apply(cx, Operator::Suffixes, [end]));
    cx.terms.collection(Set::Minus, &sets)
}
