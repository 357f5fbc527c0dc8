//! Arrays in the plain prover.

use bough_check::axioms::arrays::{ARRAY_EXTENSIONALITY, READ, WRITE};
use bough_euf::Node;
use bough_lang_arrays::{ArrayTerms, Operator};
use bough_term::{Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Prover;

fn applies(operator: Operator) -> impl Fn(&Terms, TermId) -> bool {
    move |terms, term| terms.array_op(term) == Some(operator)
}

/// Reads every array that is joined to a selected one, by stores and maps, at the same index.
pub(super) fn read_through_stores(prover: &mut Prover<'_>) {
    // For a class of arrays, the terms that build one of them or are built on one, each with its classes.
    let mut builders: FxHashMap<Node, Vec<(TermId, Vec<Node>)>> = FxHashMap::default();
    let builds =
        |terms: &Terms, it| terms.array_op(it).is_some() && !applies(Operator::Select)(terms, it);
    for builder in prover.opened_where(builds) {
        let args = prover.terms.args(builder);
        let sources = match prover.terms.array_op(builder) {
            Some(Operator::Store) => &args[..1],
            Some(Operator::Map) => &args[..args.len() - 1],
            _ => &[],
        };
        let classes: Vec<Node> = sources
            .iter()
            .chain([&builder])
            .map(|&it| prover.egraph.root(prover.node(it)))
            .collect();
        for &class in &classes {
            builders.entry(class).or_default().push((builder, classes.clone()));
        }
    }
    let mut seen = FxHashSet::default();
    for select in prover.opened_where(applies(Operator::Select)) {
        let (array, index) = (prover.terms.arg(select, 0), prover.terms.arg(select, 1));
        let mut stack = vec![prover.egraph.root(prover.node(array))];
        while let Some(class) = stack.pop() {
            if seen.insert((class, index)) {
                for (builder, classes) in builders.get(&class).into_iter().flatten() {
                    prover.axiom(READ, &[*builder, index]);
                    stack.extend(classes);
                    if applies(Operator::Store)(prover.terms, *builder) {
                        write_if_hit(prover, *builder, index);
                    }
                }
            }
        }
    }
}

/// Says what a store holds at its own index, if that is the one being read.
fn write_if_hit(prover: &mut Prover<'_>, store: TermId, index: TermId) {
    let own = prover.terms.arg(store, 1);
    if prover.egraph.are_equal(prover.node(own), prover.node(index)) {
        prover.axiom(WRITE, &[store]);
    }
}

/// Says what each store holds at its own index. That is a last resort, since it multiplies the indices.
pub(super) fn read_own_indices(prover: &mut Prover<'_>) {
    for store in prover.opened_where(applies(Operator::Store)) {
        prover.axiom(WRITE, &[store]);
    }
}

/// Names an index for each equality of arrays: one at which they differ if it is false.
pub(super) fn extensionality(prover: &mut Prover<'_>) {
    for equality in prover.opened_where(|terms, it| terms.op(it) == Op::Eq) {
        let sides = prover.terms.arg_list(equality);
        if let Some((index, _)) = prover.terms.array_parts(prover.terms.sort(sides[0]))
            && let Some((step, _)) =
                prover.steps.witness(prover.terms, ARRAY_EXTENSIONALITY, &sides, index)
        {
            prover.add_step(step);
        }
    }
}
