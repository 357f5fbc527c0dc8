//! Asks an inner solver whether a model can be extended to satisfy some definitions on small arguments.
//!
//! The arguments are the small values of each sort, and the terms of that sort in the definitions and the
//! goals, since a definition usually goes wrong next to one of those.

use std::collections::VecDeque;

use bough_num::Rational;
use bough_recursion::{CallAbstraction, free_calls_in};
use bough_term::{FunctionId, SortId, Substitution, TermId, Terms, tuples_by_rank};
use bough_theory::{Answer, Context, Knob, Model};
use rustc_hash::FxHashSet;

/// For one parameter, the most small values and the most terms from the problem.
const MAX_VALUES: usize = 20;
const MAX_LANDMARKS: usize = 12;
/// The most argument lists for one function, and the most further calls to follow in all.
const MAX_SEEDS: usize = 128;
const MAX_FOLLOWED: usize = 128;

/// That a call equals the body of its definition.
pub(crate) fn equation_of(terms: &mut Terms, call: TermId) -> Option<TermId> {
    let definition = terms.definition(terms.callee(call)?)?.clone();
    let body = terms.instantiate(definition.body, &definition.parameters, &terms.arg_list(call));
    Some(terms.eq(call, body))
}

/// The closed terms without calls in a function's body and in the goals, with the arguments of calls first.
fn landmarks(terms: &Terms, function: FunctionId, goals: &[TermId]) -> Vec<TermId> {
    let mut roots = Vec::from_iter(terms.definition(function).map(|definition| definition.body));
    roots.extend(goals);
    let mut found: Vec<TermId> =
        free_calls_in(terms, &roots).iter().flat_map(|&call| terms.args(call)).copied().collect();
    found.extend(terms.subterms(&roots, |_| true));
    let mut seen = FxHashSet::default();
    found.retain(|&term| {
        !terms.has_variable(term)
            && !terms.has_call(term)
            && !terms.has_binder(term)
            && seen.insert(term)
    });
    let _ = terms.meter().spend(found.len() as u64);
    found
}

/// The terms to try for a parameter of this sort.
fn arguments(terms: &mut Terms, sort: SortId, landmarks: &[TermId]) -> Vec<TermId> {
    let numbers = landmarks.iter().filter_map(|&term| terms.as_number(term));
    let numerals: Vec<Rational> = numbers.map(Rational::floor).take(MAX_LANDMARKS).collect();
    let own: Vec<TermId> = landmarks
        .iter()
        .copied()
        .filter(|&term| terms.sort(term) == sort)
        .take(MAX_LANDMARKS)
        .collect();
    let mut found = Vec::new();
    for value in terms.small_values(sort, &numerals, MAX_VALUES) {
        found.push(without_elements(terms, value, landmarks));
    }
    let mut steps =
        if sort.is_numeric() { vec![Rational::ONE, -Rational::ONE] } else { Vec::new() };
    if sort == SortId::REAL {
        steps.push(Rational::from(2).recip());
    }
    for (at, term) in own.into_iter().enumerate() {
        // Small values and landmarks alternate, so that a function of several arguments meets both.
        found.insert((2 * at + 1).min(found.len()), term);
        for step in &steps {
            let step = terms.number(step.clone(), sort);
            found.push(terms.sum(sort, &[term, step]));
        }
    }
    found
}

/// A value as a term of the search: each element of an uninterpreted sort becomes some term of that sort.
fn without_elements(terms: &mut Terms, value: TermId, landmarks: &[TermId]) -> TermId {
    let term = terms.express(value).unwrap_or(value);
    let mut names = Substitution::default();
    for part in terms.subterms(&[term], |_| true) {
        if let Some(number) = terms.as_element(part).and_then(Rational::to_u64) {
            let alike = landmarks.iter().filter(|&&other| terms.sort(other) == terms.sort(part));
            let name = alike.take(number as usize + 1).last().copied();
            names.insert(
                part,
                name.unwrap_or_else(|| terms.fresh_constant("any", terms.sort(part))),
            );
        }
    }
    terms.replace(term, names)
}

fn seeds(terms: &mut Terms, function: FunctionId, goals: &[TermId]) -> Vec<TermId> {
    let (landmarks, domain) =
        (landmarks(terms, function, goals), terms.function(function).domain.clone());
    let choices: Vec<Vec<TermId>> =
        domain.iter().map(|&sort| arguments(terms, sort, &landmarks)).collect();
    let mut calls = Vec::new();
    for ranks in tuples_by_rank(choices.iter().map(Vec::len).collect()).take(MAX_SEEDS) {
        let args: Vec<TermId> = choices.iter().zip(ranks).map(|(terms, at)| terms[at]).collect();
        calls.push(terms.apply(function, &args));
    }
    calls
}

/// Calls of these functions whose equations cannot all hold in the model. There are none if the test finds
/// no fault within its budget.
pub(crate) fn contradicted_calls(
    cx: &mut Context,
    model: &mut Model,
    functions: &[FunctionId],
    goals: &[TermId],
) -> Vec<TermId> {
    let (mut solver, budget) = (cx.inner_solver(), cx.knob(Knob::ConsistencyTest));
    let (terms, mut abstraction) = (&mut *cx.terms, CallAbstraction::default());
    let deadline = terms.meter().ticks() + budget;
    for (call, value) in model.fixed_points().to_vec() {
        let entry = terms.eq(call, value);
        if let Ok(entry) = terms.express(entry) {
            let hidden = abstraction.hide(terms, entry);
            solver.assert(terms, hidden);
        }
    }
    // Each call waits with the one to blame for it: itself, unless it names an element of this model.
    let mut waiting = VecDeque::new();
    for &function in functions {
        waiting.extend(seeds(terms, function, goals).into_iter().map(|seed| (seed, seed)));
    }
    let limit = waiting.len() + MAX_FOLLOWED;
    let (mut seen, mut culprits, mut equations) = (FxHashSet::default(), Vec::new(), Vec::new());
    while let Some((call, culprit)) = waiting.pop_front()
        && equations.len() < limit
        && terms.meter().ticks() < deadline
        && terms.meter().poll().is_ok()
    {
        if seen.insert(call)
            && let Some(equation) = equation_of(terms, call)
            && let Ok(equation) = model.interpret_symbols(terms, equation)
            && let Ok(equation) = terms.express(equation)
        {
            let equation = solver.simplify(terms, equation);
            for inner in free_calls_in(terms, &[equation]) {
                waiting.push_back((
                    inner,
                    if terms.mentions_element(inner) { culprit } else { inner },
                ));
            }
            culprits.push(culprit);
            equations.push(abstraction.hide(terms, equation));
        }
    }
    if solver.check(terms, &equations, budget) != Answer::Unsat {
        return Vec::new();
    }
    // Different calls may have come to one equation, such as `false`, and the first of them will do.
    let position = |failed| equations.iter().position(|equation| equation == failed);
    solver.failed_assumptions().iter().filter_map(position).map(|at| culprits[at]).collect()
}
