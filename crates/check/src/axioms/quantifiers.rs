//! Quantifiers, definitions and induction.

use bough_term::{FunctionId, Op, SortId, TermId, Terms};

use super::{Builder, Clause, axioms};
use crate::binders::Standardiser;

axioms! {
    INSTANCE = "instance" by instance;
    WITNESS = "witness" by witness;
    RENAMING = "renaming" by renaming;
    INDUCTION = "induction" by induction;
}

/// The axiom that SMT-LIB reads a recursive definition as: `∀x. f(x) = body`.
pub fn definition(terms: &mut Terms, function: FunctionId) -> Option<TermId> {
    let definition = terms.definition(function)?.clone();
    let (mut args, call) =
        (definition.parameters.clone(), terms.apply(function, &definition.parameters));
    let equation = terms.eq(call, definition.body);
    if args.is_empty() {
        return Some(equation);
    }
    args.push(equation);
    Some(terms.mk(Op::Forall(args.len() as u32 - 1), SortId::BOOL, &args))
}

/// For a quantifier and values `t`: `¬(∀x. φ) ∨ φ[t]`, or `(∃x. φ) ∨ ¬φ[t]`.
fn instance(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&quantifier, values) = args.split_first()?;
    let body = cx.body_at(quantifier, values)?;
    match cx.op(quantifier) {
        Op::Forall(_) => Some(vec![cx.not(quantifier), body]),
        Op::Exists(_) => Some(vec![quantifier, cx.not(body)]),
        _ => None,
    }
}

/// Chooses constants `c`, for `(∀x. φ) ∨ ¬φ[c]` or `¬(∃x. φ) ∨ φ[c]`.
fn witness(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[quantifier] = args else { return None };
    let constants = cx.chosen_like(cx.binder(quantifier)?.0)?;
    let body = cx.body_at(quantifier, &constants)?;
    match cx.op(quantifier) {
        Op::Forall(_) => Some(vec![quantifier, cx.not(body)]),
        Op::Exists(_) => Some(vec![cx.not(quantifier), body]),
        _ => None,
    }
}

/// Two terms that differ only in the names of their bound variables are equal.
fn renaming(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let &[a, b] = args else { return None };
    let mut standardiser = Standardiser::default();
    (standardiser.form(cx, a)? == standardiser.form(cx, b)?).then(|| vec![cx.eq(a, b)])
}

/// For `∀x. φ` and measures `m`, which are integer terms over `x`, chooses a least counterexample `c`:
/// `((∀x. φ) ∨ ¬φ[c]) ∧ (∀x. ¬(m ≺ m[c]) ∨ φ)`.
///
/// The order is lexicographic, and a measure counts as falling only from a value that is not negative. So it is
/// well-founded whatever the measures are, and if there is a counterexample then there is a least one. If there
/// is none, any `c` will do.
fn induction(cx: &mut Builder<'_>, args: &[TermId]) -> Clause {
    let (&claim, measures) = args.split_first()?;
    let (Op::Forall(_), Some((variables, body))) = (cx.op(claim), cx.binder(claim)) else {
        return None;
    };
    let (variables, constants) = (variables.to_vec(), cx.chosen_like(variables)?);
    let (mut is_smaller, zero) = (TermId::FALSE, cx.int(0));
    for &measure in measures.iter().rev() {
        if cx.sort(measure) != SortId::INT {
            return None;
        }
        let least = cx.at(measure, &variables, &constants)?;
        let falls = [cx.lt(measure, least), cx.le(zero, least)];
        let stays = [cx.le(measure, least), is_smaller];
        let ways = [cx.and(&falls), cx.and(&stays)];
        is_smaller = cx.or(&ways);
    }
    let at_least = cx.body_at(claim, &constants)?;
    let fails = cx.not(at_least);
    let (below, op) = ([variables, vec![cx.implies(is_smaller, body)]].concat(), cx.op(claim));
    let halves = [cx.or(&[claim, fails]), cx.mk(op, SortId::BOOL, &below)];
    Some(vec![cx.and(&halves)])
}
