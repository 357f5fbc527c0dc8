//! Arranges the lists in the tree that the true atoms force, and refutes what that tree contradicts.
//!
//! Lengths already make the suffix order antisymmetric. What is left is that the suffixes of one list
//! are ordered by length, that the order is transitive, and that a greatest common suffix is greatest.
//! Only pairs of lists that the assignment relates get an atom.

use bough_lang_sublists::{ListTerms, Operator};
use bough_term::TermId;
use bough_theory::{Context, Lemma, Premise, Rule};

use crate::lemmas::Lemmas;
use crate::tree::Tree;

/// The atoms of one truth value, with the vertices of their two sides.
fn atoms(cx: &Context, tree: &Tree, truth: bool) -> Vec<(TermId, usize, usize)> {
    let side = |atom: TermId, at: usize| tree.position(cx, cx.terms.arg(atom, at));
    let wanted = tree.applications_of(Operator::Suffix).into_iter();
    wanted
        .filter(|&atom| cx.truth(atom) == Some(truth))
        .filter_map(|atom| Some((atom, side(atom, 0)?, side(atom, 1)?)))
        .collect()
}

/// Gives each vertex its parent. Longer lists come first, so what they imply of shorter ones is known
/// in time, and one pass finds all the lemmas.
pub(crate) fn arrange(cx: &mut Context, lemmas: &mut Lemmas, tree: &mut Tree) {
    let mut below: Vec<Vec<usize>> = vec![Vec::new(); tree.vertices.len()];
    for (_, part, whole) in atoms(cx, tree, true) {
        if 0 < part && part < whole {
            below[whole].push(part);
        }
    }
    for whole in (1..below.len()).rev() {
        let mut parts = std::mem::take(&mut below[whole]);
        parts.sort_unstable();
        parts.dedup();
        tree.vertices[whole].parent = parts.last().copied().unwrap_or(0);
        for pair in parts.windows(2) {
            let (shorter, longer) = (pair[0], pair[1]);
            if cx.terms.meter().spend(4).is_err() || is_reached(&below, shorter, longer) {
                continue;
            }
            below[longer].push(shorter);
            let lengths = [shorter, longer].map(|at| tree.apply(cx, Operator::Length, [at]));
            let premises = [
                tree.apply(cx, Operator::Suffix, [shorter, whole]),
                tree.apply(cx, Operator::Suffix, [longer, whole]),
                cx.terms.le(lengths[0], lengths[1]),
            ];
            let conclusion = tree.apply(cx, Operator::Suffix, [shorter, longer]);
            let cause = tree.vertices[whole].term;
            lemmas.need_decided(cx, premises[2], cause);
            lemmas.derive(cx, Rule::SublistsTotal, &premises, conclusion, cause);
        }
    }
}

/// Whether following the longest known suffixes from `whole` meets `part` as a known suffix.
fn is_reached(below: &[Vec<usize>], part: usize, whole: usize) -> bool {
    let path = std::iter::successors(Some(whole), |&at| below[at].iter().copied().max());
    path.take_while(|&at| at > part).any(|at| below[at].contains(&part))
}

/// The atoms along the path from a vertex down to its ancestor `part`.
fn steps(cx: &mut Context, tree: &Tree, part: usize, whole: usize) -> Vec<TermId> {
    let above = tree.path(whole).take_while(|&at| at != part);
    above.map(|at| tree.apply(cx, Operator::Suffix, [tree.vertices[at].parent, at])).collect()
}

/// Derives that an ancestor is a suffix, and gives the atom.
fn derive_suffix(
    cx: &mut Context,
    lemmas: &mut Lemmas,
    tree: &Tree,
    part: usize,
    whole: usize,
) -> TermId {
    let (premises, atom) =
        (steps(cx, tree, part, whole), tree.apply(cx, Operator::Suffix, [part, whole]));
    if premises != [atom] {
        lemmas.derive(cx, Rule::SublistsTransitive, &premises, atom, tree.vertices[whole].term);
    }
    atom
}

/// Refutes the false atoms that hold in the tree, and the common suffixes that are too short in it.
pub(crate) fn check(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree) {
    for (_, part, whole) in atoms(cx, tree, false) {
        if cx.terms.meter().spend(4).is_ok() && tree.meet(part, whole) == part {
            derive_suffix(cx, lemmas, tree, part, whole);
        }
    }
    for gcs in tree.applications_of(Operator::Gcs) {
        let [a, b] = [0, 1].map(|side| cx.terms.arg(gcs, side));
        let [Some(left), Some(right), claimed] = [a, b, gcs].map(|list| tree.position(cx, list))
        else {
            continue;
        };
        let meet = tree.meet(left, right);
        if Some(meet) != claimed {
            derive_suffix(cx, lemmas, tree, meet, left);
            derive_suffix(cx, lemmas, tree, meet, right);
            let common = tree.vertices[meet].term;
            let [in_a, in_b, in_gcs] =
                [a, b, gcs].map(|list| cx.terms.list(Operator::Suffix, &[common, list]));
            lemmas.derive(cx, Rule::SublistsGreatest, &[in_a, in_b], in_gcs, gcs);
        }
    }
}

/// Names the place where two siblings part, because their elements gave them no way to differ.
///
/// The lemma is stated for leaves above them. The lists that it names lie below those leaves, so they
/// never are leaves themselves, and only finitely many such lemmas can arise.
pub(crate) fn name_fork(cx: &mut Context, lemmas: &mut Lemmas, tree: &Tree, siblings: [usize; 2]) {
    let leaves = tree.leaves(|_| true);
    let ends = siblings.map(|sibling| {
        let above = leaves.iter().filter(|&&leaf| tree.meet(leaf, sibling) == sibling);
        above.map(|&leaf| tree.vertices[leaf].term).min().unwrap_or(tree.vertices[sibling].term)
    });
    let (terms, shape) = (&mut *cx.terms, tree.shape);
    let gcs = terms.list(Operator::Gcs, &ends);
    if !lemmas.take(gcs) {
        return;
    }
    let heads = ends.map(|_| terms.fresh_constant("first", shape.element));
    let (mut facts, mut nested, mut stays) = (Vec::new(), Vec::new(), Vec::new());
    let (mut parts, mut steps) = (vec![terms.neq(heads[0], heads[1])], Vec::new());
    for (end, head) in ends.into_iter().zip(heads) {
        let (step, longer) =
            (terms.fresh_constant("step", shape.sort), shape.cons(terms, head, gcs));
        facts.push(terms.list(Operator::Suffix, &[step, end]));
        nested.push(terms.eq(gcs, end));
        stays.push(terms.eq(step, gcs));
        parts.push(terms.eq(step, longer));
        steps.push((step, longer));
    }
    let (nested, stays, parts) = (terms.or(&nested), terms.and(&stays), terms.and(&parts));
    facts.push(terms.ite(nested, stays, parts));
    let lemma = terms.and(&facts);
    let why = cx.because(Rule::SublistsFork, |terms| {
        let mut premises = Vec::new();
        for (at, (step, longer)) in steps.into_iter().enumerate() {
            let is_below = terms.list(Operator::Suffix, &[gcs, ends[at]]);
            premises.push(Premise::Witnesses(is_below, vec![heads[at]]));
            premises.push(Premise::Meaning(step, terms.ite(nested, gcs, longer)));
        }
        premises
    });
    cx.lemma(Lemma::new(why, &[lemma]).about(ends[0]));
}
