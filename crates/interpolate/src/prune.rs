//! Takes out of a small formula every literal that makes no difference where it stands (Dillig, Dillig and
//! Aiken, SAS 2010). The result is equivalent. The size limit also bounds the recursion.

use bough_combine::{Answer, Solver};
use bough_term::{Op, TermId, Terms};

use crate::Interpolator;
use crate::formula::{junction, parts_of, signed, written_size};

const MAX_SIZE: usize = 600;
/// The ticks for one formula. When they run out, the rest of it stays as it is.
const TICKS: u64 = 150_000;

pub(crate) fn prune(terms: &mut Terms, interpolator: &Interpolator, formula: TermId) -> TermId {
    let is_compound = matches!(terms.op(terms.strip_not(formula).0), Op::And | Op::Or);
    if !is_compound
        || terms.has_quantifier(formula)
        || written_size(terms, formula, MAX_SIZE).is_none()
    {
        return formula;
    }
    let formula = flatten(terms, formula, true);
    let mut solver = interpolator.solver_for(terms, &[], false);
    let meter = terms.meter().clone();
    let pruned = meter.with_budget(TICKS, || under(terms, &mut solver, &mut Vec::new(), formula));
    let pruned = flatten(terms, pruned, true);
    factor(terms, pruned)
}

/// The formula or its negation, with negations on atoms only and no connective directly under its like.
fn flatten(terms: &mut Terms, formula: TermId, positive: bool) -> TermId {
    let op = match (terms.op(formula), positive) {
        (Op::Not, _) => return flatten(terms, terms.arg(formula, 0), !positive),
        (Op::And, true) | (Op::Or, false) => Op::And,
        (Op::Or, true) | (Op::And, false) => Op::Or,
        _ => return signed(terms, formula, positive),
    };
    let mut parts = Vec::new();
    for arg in terms.arg_list(formula) {
        let part = flatten(terms, arg, positive);
        parts.extend(parts_of(terms, part, op));
    }
    junction(terms, op, &parts)
}

/// A formula that is equivalent wherever the context holds.
fn under(
    terms: &mut Terms,
    solver: &mut Solver,
    context: &mut Vec<TermId>,
    formula: TermId,
) -> TermId {
    let op = terms.op(formula);
    if terms.meter().poll().is_err() {
        return formula;
    }
    if !matches!(op, Op::And | Op::Or) {
        let is_impossible = |&truth: &bool| {
            let assumptions = [context.as_slice(), &[signed(terms, formula, truth)]].concat();
            solver.check(terms, &assumptions) == Answer::Unsat
        };
        let impossible = [false, true].into_iter().find(is_impossible);
        return impossible.map_or(formula, |truth| (!truth).into());
    }
    let (mut parts, outer) = (terms.arg_list(formula), context.len());
    // The largest parts go first, so that of two that are equivalent the smaller stays.
    parts.sort_by_cached_key(|&part| std::cmp::Reverse(written_size(terms, part, MAX_SIZE)));
    for at in 0..parts.len() {
        let others = (0..parts.len()).filter(|&other| other != at);
        context.extend(others.map(|other| signed(terms, parts[other], op == Op::And)));
        parts[at] = under(terms, solver, context, parts[at]);
        context.truncate(outer);
        if parts[at] == TermId::from(op == Op::Or) {
            break;
        }
    }
    junction(terms, op, &parts)
}

/// Writes `(a ∧ b) ∨ (a ∧ c)` as `a ∧ (b ∨ c)`, and the same with the connectives exchanged.
fn factor(terms: &mut Terms, formula: TermId) -> TermId {
    let (outer, inner) = match terms.op(formula) {
        Op::And => (Op::And, Op::Or),
        Op::Or => (Op::Or, Op::And),
        _ => return formula,
    };
    let mut groups: Vec<Vec<TermId>> =
        terms.args(formula).iter().map(|&part| parts_of(terms, part, inner)).collect();
    let mut common = groups[0].clone();
    common.retain(|part| groups.iter().all(|group| group.contains(part)));
    groups.iter_mut().for_each(|group| group.retain(|part| !common.contains(part)));
    let rests: Vec<TermId> = groups.iter().map(|group| junction(terms, inner, group)).collect();
    common.push(junction(terms, outer, &rests));
    junction(terms, inner, &common)
}
