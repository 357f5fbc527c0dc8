//! Datatypes in the plain prover: cycles, case splits and ranks.

use bough_check::axioms::datatypes::{CONSTRUCTORS, EXPANSION, NATURAL_RANK, RANK, SMALLER};
use bough_euf::Node;
use bough_term::{Op, TermId};

use super::Prover;
use super::propagate::denial;

pub(super) fn define(prover: &mut Prover<'_>, term: TermId) {
    if let Op::Test(_) = prover.terms.op(term) {
        if !matches!(prover.terms.op(prover.terms.arg(term, 0)), Op::Construct(_)) {
            prover.axiom(EXPANSION, &[term]);
        }
    } else if prover.steps.is_special(prover.terms, term, RANK) {
        prover.axiom(NATURAL_RANK, &prover.terms.arg_list(term));
    }
}

pub(super) fn break_cycles(prover: &mut Prover<'_>) {
    let built = prover
        .opened_where(|terms, it| matches!(terms.op(it), Op::Construct(_)) && !terms.is_value(it));
    if built.is_empty() {
        return;
    }
    let starts: Vec<Node> = built.into_iter().map(|term| prover.node(term)).collect();
    for cycle in bough_datatypes::find_cycles(&prover.egraph, &starts, 1) {
        let mut lits = Vec::new();
        prover.egraph.explain(&cycle, &mut lits);
        let step = denial(prover.steps, &prover.egraph, &prover.atoms, &lits);
        prover.add_step(step);
    }
}

/// Splits the classes without a constructor that a selector or a tester is applied to.
pub(super) fn split_observed(prover: &mut Prover<'_>) {
    for observer in
        prover.opened_where(|terms, it| matches!(terms.op(it), Op::Select(..) | Op::Test(_)))
    {
        let subject = prover.terms.arg(observer, 0);
        if prover.egraph.label(prover.node(subject)).is_none() {
            prover.axiom(CONSTRUCTORS, &[subject]);
        }
    }
}

/// Splits the classes without a constructor whose sort is finite.
pub(super) fn split_finite(prover: &mut Prover<'_>) {
    for node in prover.egraph.nodes() {
        let term = prover.egraph.term(node);
        if prover.egraph.label(node).is_none()
            && prover.terms.cardinality(prover.terms.sort(term)).is_finite()
        {
            prover.axiom(CONSTRUCTORS, &[term]);
        }
    }
}

/// Where ranks are compared, says that each field is below its whole.
pub(super) fn bound_ranks(prover: &mut Prover<'_>) {
    if prover.opened.iter().any(|&term| prover.steps.is_special(prover.terms, term, RANK)) {
        for field in prover.opened_where(|terms, it| matches!(terms.op(it), Op::Select(..))) {
            prover.axiom(SMALLER, &[field]);
        }
    }
}
