//! Which functions call which, and which parameters a recursion turns on.

use bough_term::{FunctionId, Op, TermId, Terms};
use rustc_hash::FxHashSet;

/// The calls in these terms, inner ones first. One under a binder may have that binder's variables.
pub fn calls_in(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut parts = terms.subterms(roots, |part| terms.has_call(part));
    parts.retain(|&part| terms.callee(part).is_some());
    parts
}

/// The calls in these terms that mean the same outside them, since they have no bound variable.
pub fn free_calls_in(terms: &Terms, roots: &[TermId]) -> Vec<TermId> {
    let mut calls = calls_in(terms, roots);
    if roots.iter().any(|&root| terms.has_binder(root)) {
        let outside: FxHashSet<TermId> =
            terms.subterms(roots, |part| !terms.op(part).is_binder()).into_iter().collect();
        calls.retain(|call| outside.contains(call) || !terms.has_variable(*call));
    }
    calls
}

/// The functions that `roots` call, directly or not, in order of discovery.
pub fn reachable(terms: &Terms, roots: &[TermId]) -> Vec<FunctionId> {
    let mut found = Vec::new();
    let mut seen = FxHashSet::default();
    let mut bodies = roots.to_vec();
    while let Some(body) = bodies.pop() {
        for callee in calls_in(terms, &[body]).into_iter().filter_map(|call| terms.callee(call)) {
            if seen.insert(callee) {
                found.push(callee);
                bodies.extend(terms.definition(callee).map(|definition| definition.body));
            }
        }
    }
    found
}

fn callees(terms: &Terms, function: FunctionId) -> Vec<FunctionId> {
    terms
        .definition(function)
        .map_or_else(Vec::new, |definition| reachable(terms, &[definition.body]))
}

/// The functions that call `function` and are called by it, in order of declaration. There are none
/// if it does not recurse.
pub fn group_of(terms: &Terms, function: FunctionId) -> Vec<FunctionId> {
    let mut group = callees(terms, function);
    if !group.contains(&function) {
        return Vec::new();
    }
    group.retain(|&other| other == function || callees(terms, other).contains(&function));
    group.sort_unstable();
    group
}

/// How a function is unfolded.
#[derive(Clone, Debug)]
pub struct Shape {
    /// Whether it calls itself, directly or not.
    pub recurses: bool,
    /// The positions of the parameters that the body looks into and the recursion changes. When they
    /// are known, unfolding takes one case and makes progress.
    pub drivers: Vec<usize>,
}

impl Shape {
    /// The shape of a defined function.
    pub fn of(terms: &Terms, function: FunctionId) -> Self {
        let group = group_of(terms, function);
        let Some(definition) = terms.definition(function).filter(|_| !group.is_empty()) else {
            return Self { recurses: false, drivers: Vec::new() };
        };
        let parts = terms.subterms(&[definition.body], |part| terms.has_variable(part));
        let recursive_calls = || {
            parts
                .iter()
                .filter(|&&part| terms.callee(part).is_some_and(|callee| group.contains(&callee)))
        };
        let inspects = |part: TermId| match terms.op(part) {
            Op::Select(..) | Op::Test(_) => true,
            Op::Eq | Op::Le => terms.args(part).iter().any(|&side| terms.is_value(side)),
            _ => false,
        };
        let drives = |parameter: &TermId| {
            parts.iter().any(|&part| inspects(part) && terms.args(part).contains(parameter))
                && recursive_calls().any(|&call| !terms.args(call).contains(parameter))
        };
        Self {
            recurses: true,
            drivers: (0..definition.parameters.len())
                .filter(|&at| drives(&definition.parameters[at]))
                .collect(),
        }
    }
}
