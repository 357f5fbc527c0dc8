//! Recognises a user's function as one of the theory's operators, however it is written.
//!
//! The proof is an induction on the list, made by an inner solver from the function's equation alone.

use bough_infer::{Claim, Scheme};
use bough_term::{FunctionId, SortId, TermId};
use bough_theory::{Context, Premise, Theorem};

use crate::operator::{ListTerms, Operator, Shape};

const PROOF_BUDGET: u64 = 300_000;

/// A function that is equal to an operator.
pub(crate) struct Fold {
    pub(crate) operator: Operator,
    /// The equation as a theorem about `subject`. It is kept only for proofs.
    theorem: Option<Theorem>,
    subject: TermId,
}

impl Fold {
    /// What the equation for one list follows from.
    pub(crate) fn premises(&self, list: TermId) -> Vec<Premise> {
        let instance = |theorem| Premise::Theorem(theorem, vec![(self.subject, list)]);
        self.theorem.clone().into_iter().map(instance).collect()
    }
}

/// The operator that a recursive function of one list is equal to, if that can be proved.
pub(crate) fn recognise(cx: &mut Context, shape: Shape, function: FunctionId) -> Option<Fold> {
    let wants_proofs = cx.wants_proofs();
    let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
    let range = terms.function(function).range;
    let operator = match range {
        SortId::INT => Operator::Length,
        _ if range == terms.set_sort(shape.element) => Operator::Content,
        _ if range == terms.set_sort(shape.sort) => Operator::Suffixes,
        _ => return None,
    };
    let subject = terms.fresh_variable("list", shape.sort);
    let (call, meaning) = (terms.apply(function, &[subject]), terms.list(operator, &[subject]));
    let claim = Claim { subject, formula: terms.eq(call, meaning) };
    let scheme = Scheme::structural(terms, &[subject], &[]);
    if !scheme.proves(terms, solver.as_mut(), &[claim], PROOF_BUDGET) {
        return None;
    }
    let mut theorem = None;
    if wants_proofs {
        theorem =
            scheme.record(terms, solver.as_mut(), &[(claim, vec![0])], |_, _| Vec::new()).pop();
    }
    Some(Fold { operator, theorem, subject })
}
