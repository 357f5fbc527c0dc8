//! Finds quantifiers that define a function outright, `f(x) = t(x)`, so that a model can use `t` where
//! no finite table would do. This only shapes the candidate: the quantifier is checked all the same.

use bough_term::{FunctionId, FunctionKind, Op, SortId, TermId, Terms};
use bough_theory::{Context, Model};

use crate::axiom::{Axiom, MAX_PARTS, occurring};

/// Terms that would make this literal true if `head` had their value.
fn solutions(terms: &mut Terms, literal: TermId) -> Vec<(TermId, TermId)> {
    let (atom, positive) = terms.strip_not(literal);
    match (terms.op(atom), &terms.arg_list(atom)[..]) {
        (Op::Eq, &[a, b]) if terms.sort(a) == SortId::BOOL && !positive => {
            vec![(a, terms.not(b)), (b, terms.not(a))]
        }
        (Op::Eq | Op::Le, &[a, b]) if terms.sort(a).is_numeric() => {
            let gap = terms.number(i64::from(!positive).into(), terms.sort(a));
            let (above, below) = (terms.sum(terms.sort(a), &[b, gap]), terms.minus(a, gap));
            let mut found = Vec::new();
            for (side, value) in [(a, above), (b, below)] {
                let parts = if terms.op(side) == Op::Add {
                    terms.arg_list(side)
                } else {
                    [side][..].into()
                };
                for &part in &parts {
                    let others: Vec<TermId> =
                        parts.iter().copied().filter(|&other| other != part).collect();
                    let rest = terms.sum(terms.sort(a), &others);
                    let value = terms.minus(value, rest);
                    found.push(match (terms.op(part), &terms.arg_list(part)[..]) {
                        (Op::Mul, &[factor, head])
                            if terms
                                .as_number(factor)
                                .is_some_and(|factor| factor.abs().is_one()) =>
                        {
                            (head, terms.with_args(part, &[factor, value]))
                        }
                        _ => (part, value),
                    });
                }
            }
            found
        }
        (Op::Eq, &[a, b]) if positive => vec![(a, b), (b, a)],
        _ => vec![(atom, positive.into())],
    }
}

/// Gives functions the meaning that one of the axioms suggests, for arguments outside their tables.
pub(crate) fn shape_model<'a>(
    cx: &mut Context,
    model: &mut Model,
    axioms: impl Iterator<Item = &'a Axiom>,
) {
    // A constant that was solved for since may hide a dependency.
    let current = |axiom: &'a Axiom| {
        let body = cx.rewrite(axiom.body);
        (cx.terms.operands(body, Op::Or, MAX_PARTS), axiom)
    };
    let mut axioms: Vec<(Vec<TermId>, &Axiom)> = axioms.map(current).collect();
    let terms = &mut *cx.terms;
    axioms.sort_by_key(|entry| entry.0.len());
    let mut extended: Vec<FunctionId> = Vec::new();
    for (literals, axiom) in axioms {
        let candidates: Vec<(TermId, TermId)> =
            literals.iter().rev().flat_map(|&literal| solutions(terms, literal)).collect();
        for (head, body) in candidates {
            let (Op::Apply(function), parameters) = (terms.op(head), terms.arg_list(head)) else {
                continue;
            };
            let are_variables = !parameters.is_empty()
                && occurring(terms, &[head], &axiom.variables).len() == parameters.len()
                && parameters.iter().all(|variable| axiom.variables.contains(variable));
            let is_free = terms.function(function).kind == FunctionKind::Declared
                && !extended.contains(&function);
            if !are_variables
                || !is_free
                || terms.has_call(body)
                || terms.has_quantifier(body)
                || occurring(terms, &[body], &axiom.variables)
                    .iter()
                    .any(|variable| !parameters.contains(variable))
            {
                continue;
            }
            if model.extend_table(terms, function, parameters.to_vec(), body) {
                extended.push(function);
                break;
            }
        }
    }
}
