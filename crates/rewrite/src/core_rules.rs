//! The rewrites of the Core theory, on arguments in normal form.

use bough_term::{Op, Rewritten, SortId, TermId, TermList, Terms};

/// A larger `distinct` is kept, for the engine's linear encoding.
const PAIRWISE_DISTINCT: usize = 32;

/// The rewritten application, if `op` belongs to Core.
pub(crate) fn rewrite(terms: &mut Terms, op: Op, args: &[TermId]) -> Option<Rewritten> {
    Some(match op {
        Op::Not => Rewritten::Done(terms.not(args[0])),
        Op::And | Op::Or => Rewritten::Done(junction(terms, op, args)),
        Op::Eq => equality(terms, args[0], args[1]),
        Op::Ite => ite(terms, args[0], args[1], args[2]),
        Op::Distinct => distinct(terms, args),
        _ => return None,
    })
}

/// A conjunction or disjunction, sorted by atom so that duplicates and complements are neighbours.
fn junction(terms: &mut Terms, op: Op, args: &[TermId]) -> TermId {
    let decisive = TermId::from(op == Op::Or);
    if args.contains(&decisive) {
        return decisive;
    }
    let mut kept: TermList = args.iter().copied().filter(|&arg| !terms.is_value(arg)).collect();
    kept.sort_unstable_by_key(|&arg| terms.strip_not(arg));
    kept.dedup();
    if kept.windows(2).any(|pair| terms.strip_not(pair[0]).0 == terms.strip_not(pair[1]).0) {
        return decisive;
    }
    if op == Op::And { terms.and(&kept) } else { terms.or(&kept) }
}

fn equality(terms: &mut Terms, a: TermId, b: TermId) -> Rewritten {
    if a == b || terms.is_value(a) && terms.is_value(b) {
        return Rewritten::Done((a == b).into());
    }
    let (value, other) = if terms.is_value(a) { (a, b) } else { (b, a) };
    if terms.sort(a) == SortId::BOOL {
        let ((left, left_sign), (right, right_sign)) = (terms.strip_not(a), terms.strip_not(b));
        let (atom, sign) = match value {
            TermId::TRUE | TermId::FALSE => (other, value == TermId::TRUE),
            _ if left == right => (TermId::TRUE, left_sign == right_sign),
            _ => (terms.eq(left, right), left_sign == right_sign),
        };
        return Rewritten::Done(if sign { atom } else { terms.not(atom) });
    }
    // Arithmetic has its own, stronger rule for this.
    if terms.is_value(value)
        && !terms.sort(value).is_numeric()
        && terms.op(other) == Op::Ite
        && let &[condition, then, otherwise] = terms.args(other)
        && (terms.is_value(then) || terms.is_value(otherwise))
    {
        let (then, otherwise) = (terms.eq(then, value), terms.eq(otherwise, value));
        return Rewritten::Again(terms.ite(condition, then, otherwise));
    }
    Rewritten::Done(terms.eq(a, b))
}

fn ite(terms: &mut Terms, condition: TermId, then: TermId, otherwise: TermId) -> Rewritten {
    let (condition, positive) = terms.strip_not(condition);
    let (then, otherwise) = if positive { (then, otherwise) } else { (otherwise, then) };
    let under = |terms: &Terms, branch: TermId, holds: bool| match terms.strip_not(branch) {
        (atom, sign) if atom == condition => TermId::from(sign == holds),
        _ if terms.op(branch) == Op::Ite && terms.arg(branch, 0) == condition => {
            terms.arg(branch, if holds { 1 } else { 2 })
        }
        _ => branch,
    };
    let (then, otherwise) = (under(terms, then, true), under(terms, otherwise, false));
    let (op, positive, rest) = match (then, otherwise) {
        _ if then == otherwise => return Rewritten::Done(then),
        (TermId::TRUE, rest) => (Op::Or, true, rest),
        (TermId::FALSE, rest) => (Op::And, false, rest),
        (rest, TermId::TRUE) => (Op::Or, false, rest),
        (rest, TermId::FALSE) => (Op::And, true, rest),
        _ => return Rewritten::Done(terms.ite(condition, then, otherwise)),
    };
    let guard = if positive { condition } else { terms.not(condition) };
    Rewritten::Done(junction(terms, op, &[guard, rest]))
}

fn distinct(terms: &mut Terms, args: &[TermId]) -> Rewritten {
    let mut sorted = args.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    if sorted.len() < args.len()
        || terms
            .cardinality(terms.sort(args[0]))
            .small()
            .is_some_and(|size| size < args.len() as u64)
    {
        return Rewritten::Done(TermId::FALSE);
    }
    if sorted.iter().all(|&arg| terms.is_value(arg)) {
        return Rewritten::Done(TermId::TRUE);
    }
    if sorted.len() > PAIRWISE_DISTINCT {
        return Rewritten::Done(terms.distinct(&sorted));
    }
    let mut pairs = Vec::new();
    for (at, &a) in sorted.iter().enumerate() {
        pairs.extend(sorted[..at].iter().map(|&b| terms.neq(a, b)));
    }
    Rewritten::Again(terms.and(&pairs))
}
