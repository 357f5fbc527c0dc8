//! Shows that a group of recursive definitions has a solution, whatever its other symbols mean.
//!
//! SMT-LIB reads a definition as an axiom, and `f(x) = f(x) + 1` is one that nothing satisfies. A group that
//! terminates has exactly one solution. A tail-recursive group has at least one, in which all calls on an
//! endless path share a value (Manolios and Moore, Partial Functions in ACL2, 2003).

use bough_term::{FunctionId, Op, TermId, Terms};
use bough_theory::Context;
use rustc_hash::FxHashSet;

use crate::terminates;

/// Whether the definitions of a group of functions that call each other are shown to have a solution.
pub fn is_consistent(cx: &mut Context, group: &[FunctionId]) -> bool {
    is_tail_recursive(cx.terms, group) || terminates(cx, group)
}

/// Whether each body either makes no call within the group, or has the value of the only one that it makes.
pub fn is_tail_recursive(terms: &Terms, group: &[FunctionId]) -> bool {
    let body = |&member: &FunctionId| terms.definition(member).map(|definition| definition.body);
    let Some(mut tails) = group.iter().map(body).collect::<Option<Vec<TermId>>>() else {
        return false;
    };
    let is_member_call = |part| terms.callee(part).is_some_and(|callee| group.contains(&callee));
    let mut recursing = FxHashSet::default();
    for part in terms.subterms(&tails, |part| terms.has_call(part)) {
        if is_member_call(part) || terms.args(part).iter().any(|arg| recursing.contains(arg)) {
            recursing.insert(part);
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(tail) = tails.pop() {
        if !recursing.contains(&tail) || !seen.insert(tail) {
            continue;
        }
        let args = terms.args(tail);
        let recursing_args = args.iter().filter(|arg| recursing.contains(arg)).count();
        match terms.op(tail) {
            Op::Ite if !recursing.contains(&args[0]) => tails.extend(&args[1..]),
            Op::And | Op::Or if recursing_args == 1 => tails.extend(args),
            _ if is_member_call(tail) && recursing_args == 0 => {}
            _ => return false,
        }
    }
    true
}
