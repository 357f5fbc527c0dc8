//! Makes the e-graph and the simplex agree on which numbers are equal, by splitting on equalities.

use bough_euf::Node;
use bough_num::DeltaRational;
use bough_term::TermId;
use rustc_hash::FxHashMap;

use super::Prover;

/// What an argument is in the assignment.
#[derive(PartialEq, Eq, Hash)]
enum Value {
    Number(DeltaRational),
    Class(Node),
}

impl Prover<'_> {
    fn split_on_equality(&mut self, a: TermId, b: TermId) {
        let equality = self.terms.eq(a, b);
        self.split(equality);
    }
}

/// Tells the simplex of the numbers that are in one class and have different values.
pub(super) fn share_equalities(prover: &mut Prover<'_>) {
    for node in prover.egraph.nodes() {
        let (term, root) = (prover.egraph.term(node), prover.egraph.term(prover.egraph.root(node)));
        if term != root
            && prover.terms.sort(term).is_numeric()
            && prover.value(term) != prover.value(root)
        {
            prover.split_on_equality(term, root);
        }
    }
}

/// Tells the e-graph of the numbers that have one value, where that would make two applications congruent.
pub(super) fn guess_equalities(prover: &mut Prover<'_>) {
    let mut table = FxHashMap::default();
    for node in prover.egraph.nodes() {
        let (term, args) = (prover.egraph.term(node), prover.egraph.args(node).to_vec());
        let is_numeric =
            |prover: &Prover, arg| prover.terms.sort(prover.egraph.term(arg)).is_numeric();
        if prover.terms.op(term) == bough_term::Op::Eq
            || !args.iter().any(|&arg| is_numeric(prover, arg))
        {
            continue;
        }
        let mut values = Vec::new();
        for &arg in &args {
            values.push(if is_numeric(prover, arg) {
                Value::Number(prover.value(prover.egraph.term(arg)))
            } else {
                Value::Class(prover.egraph.root(arg))
            });
        }
        let other =
            *table.entry((prover.terms.op(term), prover.terms.sort(term), values)).or_insert(node);
        for (a, b) in args.into_iter().zip(prover.egraph.args(other).to_vec()) {
            if !prover.egraph.are_equal(a, b) && !prover.egraph.are_equal(node, other) {
                prover.split_on_equality(prover.egraph.term(a), prover.egraph.term(b));
            }
        }
    }
}
