//! Asks an inner solver whether a model can be extended to satisfy a definition on small arguments.

use std::collections::VecDeque;

use bough_num::Rational;
use bough_recursion::{CallAbstraction, free_calls_in};
use bough_term::{FunctionId, Op, Substitution, TermId, Terms};
use bough_theory::{Answer, Context, Model};
use rustc_hash::FxHashSet;

/// The most values for one parameter, argument lists for one function, and further calls to follow.
const MAX_VALUES: usize = 24;
const MAX_SEEDS: usize = 128;
const MAX_FOLLOWED: usize = 128;
const TEST_BUDGET: u64 = 1_000_000;

pub(crate) fn equation_of(terms: &mut Terms, call: TermId) -> Option<TermId> {
    let definition = terms.definition(terms.callee(call)?)?.clone();
    let body = terms.instantiate(definition.body, &definition.parameters, &terms.arg_list(call));
    Some(terms.eq(call, body))
}

/// Calls of a function on small values, and on the numbers around those in its body.
fn small_calls(terms: &mut Terms, function: FunctionId) -> Vec<TermId> {
    let body = terms.definition(function).map(|definition| definition.body);
    let parts = terms.subterms(body.as_slice(), |_| true);
    let numerals: Vec<Rational> =
        parts.into_iter().filter_map(|part| terms.as_number(part).map(Rational::floor)).collect();
    let mut choices = Vec::new();
    for sort in terms.function(function).domain.clone() {
        let mut values = terms.small_values(sort, &numerals, MAX_VALUES);
        for value in &mut values {
            *value = without_elements(terms, *value);
        }
        choices.push(values);
    }
    let tuples = bough_term::tuples_by_rank(choices.iter().map(Vec::len).collect());
    let mut calls = Vec::new();
    for ranks in tuples.take(MAX_SEEDS) {
        let args: Vec<TermId> = choices.iter().zip(ranks).map(|(values, at)| values[at]).collect();
        calls.push(terms.apply(function, &args));
    }
    calls
}

/// A value as a term of the search, with a new constant for each element of an uninterpreted sort.
fn without_elements(terms: &mut Terms, value: TermId) -> TermId {
    let term = terms.express(value).unwrap_or(value);
    let mut names = Substitution::default();
    for part in terms.subterms(&[term], |_| true) {
        if let Op::Element(_) = terms.op(part) {
            names.insert(part, terms.fresh_constant("any", terms.sort(part)));
        }
    }
    terms.replace(term, names)
}

/// One test of one group against a model.
pub(crate) struct Test<'a> {
    model: &'a mut Model,
    abstraction: CallAbstraction,
    /// Whether another model could have given another outcome.
    pub(crate) reads_model: bool,
    /// Gives a value to what has the same one in all models.
    any_model: Model,
}

impl<'a> Test<'a> {
    pub(crate) fn new(model: &'a mut Model) -> Self {
        let reads_model = !model.fixed_points().is_empty();
        Self {
            model,
            abstraction: CallAbstraction::default(),
            reads_model,
            any_model: Model::partial(),
        }
    }

    /// Calls whose equations cannot all hold in the model. There are none if the test finds no fault.
    pub(crate) fn run(&mut self, cx: &mut Context, group: &[FunctionId]) -> Vec<TermId> {
        cx.terms.meter().clone().with_budget(TEST_BUDGET, || self.find_fault(cx, group))
    }

    fn find_fault(&mut self, cx: &mut Context, group: &[FunctionId]) -> Vec<TermId> {
        let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
        let mut waiting = VecDeque::new();
        for (call, value) in self.model.fixed_points().to_vec() {
            let entry = terms.eq(call, value);
            if let Ok(entry) = terms.express(entry) {
                let hidden = self.abstraction.hide(terms, entry);
                solver.assert(terms, hidden);
            }
        }
        for &member in group {
            waiting.extend(small_calls(terms, member));
        }
        let limit = waiting.len() + MAX_FOLLOWED;
        let (mut seen, mut calls, mut equations) = (FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(call) = waiting.pop_front()
            && calls.len() < limit
            && terms.meter().poll().is_ok()
        {
            let Some(equation) = equation_of(terms, call).filter(|_| seen.insert(call)) else {
                continue;
            };
            let equation = solver.simplify(terms, equation);
            let equation = self.with_model_values(terms, equation);
            let equation = solver.simplify(terms, equation);
            waiting.extend(free_calls_in(terms, &[equation]));
            calls.push(call);
            equations.push(self.abstraction.hide(terms, equation));
        }
        if solver.check(terms, &equations, TEST_BUDGET) != Answer::Unsat {
            return Vec::new();
        }
        // Different calls may have come to one equation, such as `false`, and the first of them will do.
        let position = |failed| equations.iter().position(|equation| equation == failed);
        solver.failed_assumptions().iter().filter_map(position).map(|at| calls[at]).collect()
    }

    /// The formula with the model's value in place of each largest part that has no call.
    fn with_model_values(&mut self, terms: &mut Terms, formula: TermId) -> TermId {
        let mut plain = Vec::new();
        terms.subterms(&[formula], |part| {
            let is_plain =
                !terms.has_call(part) && !terms.has_variable(part) && terms.op(part) != Op::Lambda;
            if is_plain && !terms.is_value(part) {
                plain.push(part);
            }
            !is_plain
        });
        let mut values = Substitution::default();
        for part in plain {
            self.reads_model |= self.any_model.evaluate(terms, part).is_err();
            if let Ok(value) = self.model.evaluate(terms, part)
                && let Ok(value) = terms.express(value)
            {
                values.insert(part, value);
            }
        }
        terms.replace(formula, values)
    }
}
