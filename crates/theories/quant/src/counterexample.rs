//! Turns the values that refute a claim in one model into terms that refute it in many.

use bough_project::Projector;
use bough_term::{Op, Substitution, TermId, Terms};
use bough_theory::{Context, Model};

use crate::axiom::claim_of;
use crate::mbqi::Checker;

/// Constructors are kept down to this depth, and what lies below is named as a whole.
const SKELETON_DEPTH: u32 = 2;

/// The constructors at the top of a value that no term has, over a new constant for each part.
fn skeleton(
    terms: &mut Terms,
    checker: &Checker,
    value: TermId,
    depth: u32,
    parts: &mut Vec<(TermId, TermId)>,
) -> TermId {
    if depth > 0
        && matches!(terms.op(value), Op::Construct(_))
        && !checker.names.contains_key(&value)
    {
        let fields = terms.arg_list(value);
        let inner = |arg| skeleton(terms, checker, arg, depth - 1, parts);
        let args: Vec<TermId> = fields.into_iter().map(inner).collect();
        return terms.with_args(value, &args);
    }
    let constant = terms.fresh_constant("variable", terms.sort(value));
    parts.push((constant, value));
    constant
}

/// Terms for a counterexample's values: bounds for the numbers where that keeps it one, else names.
pub(crate) fn generalise(
    cx: &mut Context,
    checker: &mut Checker,
    model: &Model,
    quantifier: TermId,
    values: &[TermId],
) -> Option<Vec<TermId>> {
    let (terms, mut parts) = (&mut *cx.terms, Vec::new());
    let shapes: Vec<TermId> = values
        .iter()
        .map(|&value| skeleton(terms, checker, value, SKELETON_DEPTH, &mut parts))
        .collect();
    let name = |&(constant, value): &_| Some((constant, checker.name(terms, value)?));
    let names: Substitution = parts.iter().map(name).collect::<Option<_>>()?;
    let fill = |terms: &mut Terms, shapes: &[TermId], parts: &Substitution| -> Vec<TermId> {
        shapes.iter().map(|&shape| terms.replace(shape, parts.clone())).collect()
    };
    let named = fill(terms, &shapes, &names);
    if !parts.iter().any(|&(_, value)| terms.sort(value).is_numeric()) {
        return Some(named);
    }
    let ((variables, claim), mut model) = (claim_of(terms, quantifier), model.clone());
    parts.iter().for_each(|&(constant, value)| model.set(terms, constant, value));
    let instance = terms.instantiate(claim, &variables, &shapes);
    let instance = cx.rewrite(instance);
    let (terms, constants) = (&mut *cx.terms, parts.iter().map(|part| part.0).collect::<Vec<_>>());
    let bounds = Projector { terms, model: &mut model }.project(instance, &constants);
    let bounded = fill(terms, &shapes, &bounds);
    let general = fill(terms, &bounded, &names);
    let instance = terms.instantiate(claim, &variables, &general);
    Some(if model.satisfies(terms, instance) == Ok(true) { named } else { general })
}
