//! Tests the definitions that are not shown to have a solution, before a model is accepted.
//!
//! A model's check evaluates only the calls that the assertions make, but a definition is an axiom about all
//! arguments. So the equations of a doubtful definition are written out for small arguments, and an inner
//! solver is asked whether the model can be extended to satisfy them. If not, the equations to blame become
//! lemmas. They are instances of the definitions, so no answer rests on the inner solver.

use std::collections::VecDeque;

use bough_num::Rational;
use bough_recursion::{free_calls_in, group_of, is_consistent};
use bough_term::{FunctionId, Op, Substitution, TermId, Terms};
use bough_theory::{Answer, Context, DefinitionTest, Lemma, Model};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::folds::Symbolic;

/// The most values for one parameter, argument lists for one function, and further calls to follow.
const MAX_VALUES: usize = 24;
const MAX_SEEDS: usize = 128;
const MAX_FOLLOWED: usize = 128;
const TEST_BUDGET: u64 = 1_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Consistent,
    Doubtful,
    /// Doubtful, but it has passed a test that took nothing from the model.
    Tested,
}

/// What is known of each function that has been looked at.
#[derive(Default)]
pub(crate) struct Doubts {
    /// Each status comes with the number of definitions that there were, all of which it may rest on.
    statuses: FxHashMap<FunctionId, (Status, usize)>,
}

impl Doubts {
    /// The groups of functions whose definitions are not shown to have a solution.
    pub(crate) fn groups(&mut self, cx: &mut Context) -> Vec<Vec<FunctionId>> {
        let mut groups: Vec<Vec<FunctionId>> = Vec::new();
        for function in cx.terms.defined_functions().to_vec() {
            if self.status(function) == Some(Status::Consistent)
                || groups.iter().any(|group| group.contains(&function))
            {
                continue;
            }
            let group = group_of(cx.terms, function);
            if group.is_empty() {
                self.record(cx.terms, &[function], Status::Consistent);
            } else if self.status(function).is_some() {
                groups.push(group);
            } else if is_consistent(cx, &group) {
                self.record(cx.terms, &group, Status::Consistent);
            } else {
                self.record(cx.terms, &group, Status::Doubtful);
                groups.push(group);
            }
        }
        groups
    }

    fn status(&self, function: FunctionId) -> Option<Status> {
        self.statuses.get(&function).map(|&(status, _)| status)
    }

    /// Nothing is recorded after a stop, which may have cut the work short.
    fn record(&mut self, terms: &Terms, group: &[FunctionId], status: Status) {
        if terms.meter().poll().is_ok() {
            let entry = (status, terms.defined_functions().len());
            self.statuses.extend(group.iter().map(|&member| (member, entry)));
        }
    }

    /// Forgets what may rest on a definition beyond the first `count`.
    pub(crate) fn keep_definitions(&mut self, count: usize) {
        self.statuses.retain(|_, &mut (_, needed)| needed <= count);
    }

    pub(crate) fn test(&mut self, cx: &mut Context, model: &mut Model) -> DefinitionTest {
        let mut result = DefinitionTest::default();
        for group in self.groups(cx) {
            result.assumed.extend(&group);
            if self.status(group[0]) == Some(Status::Tested) && model.fixed_points().is_empty() {
                continue;
            }
            let mut test = Test::new(cx, model);
            let blamed = cx.terms.meter().clone().with_budget(TEST_BUDGET, || test.run(cx, &group));
            if blamed.is_empty() && !test.reads_model {
                self.record(cx.terms, &group, Status::Tested);
            }
            for call in blamed {
                result.contradicted.push(call);
                // A lemma that named an element would bound the size of its sort.
                if let Some(equation) = equation_of(cx.terms, call)
                    && !cx.terms.mentions_element(call)
                {
                    let equation = cx.rewrite(equation);
                    cx.lemma(Lemma::new("cata.unfold", &[equation]));
                }
            }
        }
        result
    }
}

fn equation_of(terms: &mut Terms, call: TermId) -> Option<TermId> {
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
struct Test<'a> {
    model: &'a mut Model,
    symbolic: Symbolic,
    /// Whether another model could have given another outcome.
    reads_model: bool,
    /// Gives a value to what has the same one in all models.
    any_model: Model,
}

impl<'a> Test<'a> {
    fn new(cx: &mut Context, model: &'a mut Model) -> Self {
        let reads_model = !model.fixed_points().is_empty();
        Self { model, symbolic: Symbolic::new(cx), reads_model, any_model: Model::partial() }
    }

    /// Calls whose equations cannot all hold in the model. There are none if the test finds no fault.
    fn run(&mut self, cx: &mut Context, group: &[FunctionId]) -> Vec<TermId> {
        let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
        let mut waiting = VecDeque::new();
        for (call, value) in self.model.fixed_points().to_vec() {
            let entry = terms.eq(call, value);
            if let Ok(entry) = terms.express(entry) {
                let hidden = self.symbolic.hide(terms, entry);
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
            equations.push(self.symbolic.hide(terms, equation));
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
