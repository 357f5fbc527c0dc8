//! Guesses a measure and a domain for each function that is not shown to terminate.
//!
//! Merge sort lowers the length of its list, on all lists. A function whose base case is `n = 0` lowers `n`, but ends
//! only where that is not negative. The guesses come from tests. A wrong one costs a proof and no more, since the
//! kernel gives a hypothesis only under the condition that the measure has fallen.

use bough_infer::Conjecture;
use bough_recursion::{derived_measures, guarded_calls};
use bough_term::{FunctionId, FunctionKind, Op, SortId, Substitution, TermId, Terms};
use bough_theory::Context;

use crate::program::{Function, Program, Recursion};
use crate::testing::Tester;

/// The ticks for the tests of one function.
const BUDGET: u64 = 1_500_000;
const MAX_MEASURED: usize = 8;
const MAX_FOLDS: usize = 3;

/// Settles the recursion and the domain of each function, and gives a tester for the program as it then is.
pub(crate) fn classify(cx: &mut Context, program: &mut Program) -> Tester {
    program.find_terminating(cx, |_| true);
    let is_open = |it: &&Function| it.recursion.is_none() && it.group == [it.id];
    let open: Vec<FunctionId> = program.functions.iter().filter(is_open).map(|it| it.id).collect();
    let candidates: Vec<Vec<TermId>> = open.iter().map(|&id| candidates(cx.terms, id)).collect();
    let known: Vec<FunctionId> = program.functions.iter().map(|function| function.id).collect();
    program.add(cx, &candidates.concat());
    program.find_terminating(cx, |id| !known.contains(&id));
    let mut tester = Tester::new(cx.terms, program);
    let meter = cx.terms.meter().clone();
    for (id, candidates) in open.into_iter().zip(candidates).take(MAX_MEASURED) {
        meter.with_budget(BUDGET, || choose(cx.terms, program, &mut tester, id, &candidates));
    }
    for function in &mut program.functions {
        if function.parameters.iter().all(|&it| !cx.terms.is_recursive_sort(cx.terms.sort(it))) {
            let conditions = [function.domain, where_specified(cx.terms, function.body)];
            function.domain = cx.terms.and(&conditions);
            function.domain = cx.rewrite(function.domain);
        }
    }
    program.drop_unusable(cx.terms);
    tester
}

/// The condition under which a body that was read off axioms takes one of their cases. Elsewhere it applies a
/// function of the solver's own, about which nothing is known.
fn where_specified(terms: &mut Terms, body: TermId) -> TermId {
    let is_open = |terms: &Terms, part| matches!(terms.op(part), Op::Apply(it) if terms.function(it).kind == FunctionKind::Internal);
    let mut conditions = Substitution::default();
    for choice in terms.subterms(&[body], |part| terms.op(part) == Op::Ite) {
        let [then, otherwise] = [1, 2].map(|at| {
            let branch = terms.arg(choice, at);
            conditions.get(&branch).copied().unwrap_or((!is_open(terms, branch)).into())
        });
        let condition =
            if then == otherwise { then } else { terms.ite(terms.arg(choice, 0), then, otherwise) };
        conditions.insert(choice, condition);
    }
    conditions.get(&body).copied().unwrap_or(TermId::TRUE)
}

/// The terms over a function's parameters that may be its measure. The script's own integer functions of a
/// datatype, such as a length, stand for the size of that.
fn candidates(terms: &mut Terms, id: FunctionId) -> Vec<TermId> {
    let Some(definition) = terms.definition(id).cloned() else { return Vec::new() };
    let mut found = derived_measures(terms, &definition);
    let mut first_sizes = Vec::new();
    for &parameter in &definition.parameters {
        let sort = terms.sort(parameter);
        if sort == SortId::INT {
            found.push(parameter);
        }
        let mut folds = terms.defined_functions().to_vec();
        folds.retain(|&fold| {
            let declared = terms.function(fold);
            fold != id
                && terms.is_recursive_sort(sort)
                && *declared.domain == [sort]
                && declared.range == SortId::INT
        });
        let sizes: Vec<TermId> =
            folds.into_iter().take(MAX_FOLDS).map(|it| terms.apply(it, &[parameter])).collect();
        first_sizes.extend(sizes.first());
        found.extend(sizes);
    }
    if first_sizes.len() > 1 {
        found.push(terms.sum(SortId::INT, &first_sizes));
    }
    found
}

/// Takes the first candidate that passes the tests on all arguments, or else on those where it is not negative.
fn choose(
    terms: &mut Terms,
    program: &mut Program,
    tester: &mut Tester,
    id: FunctionId,
    candidates: &[TermId],
) -> Option<()> {
    let (at, definition) = (program.position(id)?, terms.definition(id)?.clone());
    let mut function = Function::new(terms, id, program.functions[at].body, true);
    // Without a test to wait for, unfolding would not stop.
    if function.control.is_empty() {
        return None;
    }
    let (calls, zero) = (guarded_calls(terms, definition.body, &[id])?, terms.int(0));
    for is_total in [true, false] {
        for &measure in candidates {
            let is_natural = terms.le(zero, measure);
            let domain = if is_total { TermId::TRUE } else { is_natural };
            let mut descents = Vec::new();
            for made in &calls {
                let conditions = terms.and(&[domain, made.guard]);
                let next = function.at(terms, measure, made.call);
                let claims =
                    [is_natural, terms.lt(next, measure), function.at(terms, domain, made.call)];
                let claim = terms.and(&claims);
                descents.push(terms.implies(conditions, claim));
            }
            let all = terms.and(&descents);
            let fails = terms.not(all);
            if tester.can_satisfy(terms, program, fails)
                || !is_total && !recurses_within(terms, program, tester, domain, &calls)
            {
                continue;
            }
            let variables = &function.parameters;
            let claim = |formula| Conjecture { variables: variables.clone(), formula, rule: None };
            let descents = descents.into_iter().map(claim).collect();
            (function.recursion, function.domain) =
                (Some(Recursion::Measured(measure, descents)), domain);
            program.functions[at] = function;
            return Some(());
        }
    }
    None
}

/// Whether tests find a recursive call from the domain. A measure falls on any domain that has none.
fn recurses_within(
    terms: &mut Terms,
    program: &Program,
    tester: &mut Tester,
    domain: TermId,
    calls: &[bough_recursion::GuardedCall],
) -> bool {
    let guards: Vec<TermId> = calls.iter().map(|made| made.guard).collect();
    let some = terms.or(&guards);
    let formula = terms.and(&[domain, some]);
    tester.can_satisfy(terms, program, formula)
}
