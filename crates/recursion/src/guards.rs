//! The conditions under which a body makes each of its calls.

use bough_term::{FunctionId, Op, TermId, TermList, Terms};
use rustc_hash::FxHashMap;

use crate::call_graph::{calls_in, free_calls_in};

/// A call in a body. If the guard is false, the body's value does not depend on the call's.
#[derive(Clone, Copy, Debug)]
pub struct GuardedCall {
    /// The call.
    pub call: TermId,
    /// Its guard.
    pub guard: TermId,
}

/// The calls that `body` makes to the functions in `group`. There is no answer if one is under a
/// binder, where it stands for any number of calls.
pub fn guarded_calls(
    terms: &mut Terms,
    body: TermId,
    group: &[FunctionId],
) -> Option<Vec<GuardedCall>> {
    let is_recursive =
        |terms: &Terms, part| terms.callee(part).is_some_and(|callee| group.contains(&callee));
    let mut binders = Vec::new();
    let order = terms.subterms(&[body], |part| {
        if terms.op(part).is_binder() {
            binders.push(part);
            return false;
        }
        terms.has_call(part)
    });
    if calls_in(terms, &binders).into_iter().any(|call| is_recursive(terms, call)) {
        return None;
    }
    let mut ways: FxHashMap<TermId, TermList> = FxHashMap::default();
    ways.entry(body).or_default().push(TermId::TRUE);
    let mut found = Vec::new();
    for &part in order.iter().rev() {
        let guard = terms.or(&ways.remove(&part).unwrap_or_default());
        let (op, args) = (terms.op(part), terms.arg_list(part));
        if is_recursive(terms, part) {
            found.push(GuardedCall { call: part, guard });
        }
        // A connective needs its calls only if no operand without one decides it.
        let mut undecided = TermList::from_slice(&[guard]);
        if let Op::And | Op::Or = op {
            for &arg in &args {
                if !terms.has_call(arg) {
                    undecided.push(if op == Op::And { arg } else { terms.not(arg) });
                }
            }
        }
        let undecided = terms.and(&undecided);
        for (position, &arg) in args.iter().enumerate() {
            let way = match (op, position) {
                _ if !terms.has_call(arg) => continue,
                (Op::Ite, 1) => terms.and(&[guard, args[0]]),
                (Op::Ite, 2) => {
                    let fails = terms.not(args[0]);
                    terms.and(&[guard, fails])
                }
                _ => undecided,
            };
            ways.entry(arg).or_default().push(way);
        }
    }
    found.reverse();
    Some(found)
}

/// If selectors alone lead from `whole` down to `part`, the condition under which each of them meets
/// its own constructor, and so `part` is a strict subterm.
pub fn subterm_condition(terms: &mut Terms, part: TermId, whole: TermId) -> Option<TermId> {
    let mut tests = Vec::new();
    let mut at = part;
    while at != whole {
        let Op::Select(constructor, _) = terms.op(at) else { return None };
        at = terms.arg(at, 0);
        tests.push(terms.test(constructor, at));
    }
    (!tests.is_empty()).then(|| terms.and(&tests))
}

/// New constants for these variables.
pub fn constants_for(terms: &mut Terms, variables: &[TermId]) -> Vec<TermId> {
    variables.iter().map(|&variable| terms.fresh_constant("any", terms.sort(variable))).collect()
}

/// The term with a new constant in place of each outermost call that has no bound variable.
pub fn without_calls(terms: &mut Terms, term: TermId) -> TermId {
    let calls = free_calls_in(terms, &[term]);
    let constants = constants_for(terms, &calls);
    terms.replace(term, calls.into_iter().zip(constants).collect())
}
