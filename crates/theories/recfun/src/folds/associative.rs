//! Associative folds: those that a rotation of a binary tree does not change (Pham, Gacek and Whalen,
//! section 5). All trees with the same elements in order then have the same value.

use bough_infer::{Case, Unfolder};
use bough_term::{Op, TermId, Terms};
use bough_theory::{Answer, Context};
use rustc_hash::FxHashSet;

use super::Fold;
use crate::ranges::Ranges;
use bough_recursion::constants_for;

const BUDGET: u64 = 200_000;
/// How deep in a value rotations are looked for.
const MAX_DEPTH: u32 = 12;

/// Whether the solver proves that rotation at the root keeps the value, for every binary constructor.
/// There must be one, and no other constructor may recurse.
pub(crate) fn is_associative(
    cx: &mut Context,
    ranges: &Ranges,
    unfolder: &mut Unfolder,
    fold: Fold,
) -> bool {
    let product = &ranges.product;
    let subject = cx.terms.arg(fold.call, fold.subject);
    let sort = cx.terms.sort(subject);
    let [outer, inner] = [(); 2].map(|()| Case::all(cx.terms, &product.subjects, sort));
    let mut is_binary = false;
    for (outer, inner) in outer.iter().zip(&inner) {
        let children: Vec<usize> =
            (0..outer.leaves.len()).filter(|&at| cx.terms.sort(outer.leaves[at]) == sort).collect();
        let (left, right) = match children[..] {
            [] => continue,
            [left, right] => (left, right),
            _ => return false,
        };
        let mut solver = cx.inner_solver();
        let terms = &mut *cx.terms;
        let mut node = |case: &Case, children: [TermId; 2]| {
            let mut parts = case.leaves.clone();
            [parts[left], parts[right]] = children;
            case.fill(terms, &parts)
        };
        let (a, b, c) = (outer.leaves[left], inner.leaves[left], inner.leaves[right]);
        let lower = node(outer, [a, b]);
        let trees = [node(outer, [a, inner.pattern]), node(inner, [lower, c])];
        let parameters = constants_for(terms, &product.parameters);
        let call = terms.instantiate(fold.call, &product.parameters, &parameters);
        let [before, after] = trees.map(|tree| terms.instantiate(call, &[subject], &[tree]));
        let differs = terms.neq(before, after);
        let differs = unfolder.expand(terms, differs);
        for formula in ranges.instances_in(terms, &[differs], &[]).into_iter().chain([differs]) {
            let formula = unfolder.hide(terms, formula);
            solver.assert(terms, formula);
        }
        if solver.check(terms, &[], BUDGET) != Answer::Unsat {
            return false;
        }
        is_binary = true;
    }
    is_binary
}

/// Up to `limit` values that rotations lead to from `value`, which comes first.
pub(crate) fn rotations(terms: &mut Terms, value: TermId, limit: usize) -> Vec<TermId> {
    let (mut found, mut seen) = (vec![value], FxHashSet::from_iter([value]));
    let mut next = 0;
    while next < found.len() && found.len() < limit {
        let neighbours = rotate_once(terms, found[next], MAX_DEPTH, limit);
        found.extend(neighbours.into_iter().filter(|&neighbour| seen.insert(neighbour)));
        next += 1;
    }
    found
}

fn rotate_once(terms: &mut Terms, tree: TermId, depth: u32, limit: usize) -> Vec<TermId> {
    let args = terms.arg_list(tree);
    let children: Vec<usize> =
        (0..args.len()).filter(|&at| terms.sort(args[at]) == terms.sort(tree)).collect();
    let (&[left, right], Op::Construct(_), 1..) = (&children[..], terms.op(tree), depth) else {
        return Vec::new();
    };
    let with = |terms: &mut Terms, node: TermId, position: usize, child: TermId| {
        let mut args = terms.arg_list(node);
        args[position] = child;
        terms.with_args(node, &args)
    };
    let mut results = Vec::new();
    for (side, other) in [(left, right), (right, left)] {
        if terms.op(args[side]) == terms.op(tree) && results.len() < limit {
            let lowered = with(terms, tree, side, terms.arg(args[side], other));
            results.push(with(terms, args[side], other, lowered));
            for rotated in rotate_once(terms, args[side], depth - 1, limit - results.len()) {
                results.push(with(terms, tree, side, rotated));
            }
        }
    }
    results
}
