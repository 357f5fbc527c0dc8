//! Recognises a user's function as one of the theory's operators, however it is written.
//!
//! The proof is an induction on the list, made by an inner solver from the function's equation alone.

use bough_term::{FunctionId, SortId, TermId};
use bough_theory::{Answer, Context};

use crate::operator::{ListTerms, Operator, Shape};

const PROOF_BUDGET: u64 = 300_000;

/// The operator that a recursive function of one list is equal to, if that can be proved.
pub(crate) fn recognise(cx: &mut Context, shape: Shape, function: FunctionId) -> Option<Operator> {
    let terms = &mut *cx.terms;
    let range = terms.function(function).range;
    let operator = match range {
        SortId::INT => Operator::Length,
        _ if range == terms.set_sort(shape.element) => Operator::Content,
        _ if range == terms.set_sort(shape.sort) => Operator::Suffixes,
        _ => return None,
    };
    let (head, tail) =
        (terms.fresh_constant("head", shape.element), terms.fresh_constant("tail", shape.sort));
    let lists = [shape.nil(terms), tail, shape.cons(terms, head, tail)];
    let [base, hypothesis, step]: [TermId; 3] = lists.map(|list| {
        let (call, meaning) = (terms.apply(function, &[list]), terms.list(operator, &[list]));
        terms.eq(call, meaning)
    });
    let cases = [vec![terms.not(base)], vec![hypothesis, terms.not(step)]];
    let mut solver = cx.inner_solver();
    let mut is_refuted =
        |case: &Vec<TermId>| solver.check(cx.terms, case, PROOF_BUDGET) == Answer::Unsat;
    cases.iter().all(&mut is_refuted).then_some(operator)
}
