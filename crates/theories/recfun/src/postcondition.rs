//! Proves a postcondition by induction, or finds a value that refutes it.
//!
//! Structural induction on one parameter is sound whether or not the function terminates, since each
//! hypothesis is conditional on its argument being a strict subterm. Induction along the function's own
//! recursion also serves mutual and integer recursion, but needs termination.

use bough_infer::{Claim, Scheme, Termination};
use bough_recursion::{calls_in, constants_for, reachable};
use bough_term::{Definition, FunctionId, TermId, Terms};
use bough_theory::{Context, Model, ScopedMap, scoped};

use crate::report::name_of;

const PROOF_BUDGET: u64 = 400_000;
const REFUTATION_BUDGET: u64 = 400_000;

/// The postcondition of a call's function, said of that call's arguments.
pub(crate) fn postcondition_at(terms: &mut Terms, call: TermId) -> Option<TermId> {
    let Definition { parameters, post_condition, .. } =
        terms.definition(terms.callee(call)?)?.clone();
    Some(terms.instantiate(post_condition?, &parameters, &terms.arg_list(call)))
}

/// The calls in a function's body and postcondition, but for those under a quantifier's variables.
fn calls_of(terms: &Terms, definition: &Definition) -> Vec<TermId> {
    let roots = [definition.body, definition.post_condition.unwrap_or(TermId::TRUE)];
    let mut calls = calls_in(terms, &roots);
    calls.retain(|&call| terms.is_closed_by(call, &definition.parameters));
    calls
}

/// Checks the postcondition of one function, with the help of those of the functions in `proved`.
struct Prover<'a, 'b> {
    cx: &'a mut Context<'b>,
    proved: &'a [FunctionId],
    function: FunctionId,
}

impl Prover<'_, '_> {
    fn proves(&mut self) -> bool {
        let terms = &*self.cx.terms;
        let Some(definition) = terms.definition(self.function).cloned() else { return false };
        let mut positions: Vec<usize> = (0..definition.parameters.len()).collect();
        positions.retain(|&at| terms.is_datatype(terms.sort(definition.parameters[at])));
        positions.iter().any(|&at| self.by_structure(&definition, at, false))
            || self.by_recursion() == Some(true)
            || positions.iter().any(|&at| self.by_structure(&definition, at, true))
    }

    /// Induction on the parameter at `position`. Some bodies test a child and not the argument, and so
    /// call themselves even at a leaf. With `nodes_first`, the claim is first proved of all but the
    /// base constructor, and then of that from the others.
    fn by_structure(
        &mut self,
        definition: &Definition,
        position: usize,
        nodes_first: bool,
    ) -> bool {
        let (terms, parameters) = (&mut *self.cx.terms, &definition.parameters);
        let (subject, calls) = (parameters[position], calls_of(terms, definition));
        let recursive = calls.iter().filter(|&&call| terms.callee(call) == Some(self.function));
        let points: Vec<Vec<TermId>> = recursive.map(|&call| terms.args(call).to_vec()).collect();
        let scheme = Scheme::on_subterms(terms, parameters, position, &points);
        let formula = definition.post_condition.unwrap_or(TermId::TRUE);
        if !nodes_first {
            return self.follows(&scheme, &[Claim { subject, formula }], &[]);
        }
        let is_base = terms.test(terms.base_constructor(terms.sort(subject)), subject);
        let (of_nodes, of_base) = (terms.or(&[is_base, formula]), terms.implies(is_base, formula));
        let lemmas: Vec<TermId> =
            points.iter().map(|point| terms.instantiate(of_nodes, parameters, point)).collect();
        let directly = Scheme::on_subterms(terms, parameters, position, &[]);
        self.follows(&scheme, &[Claim { subject, formula: of_nodes }], &[])
            && self.follows(&directly, &[Claim { subject, formula: of_base }], &lemmas)
    }

    /// Proves the postconditions of the whole group at once, assuming them at each call that is made.
    fn by_recursion(&mut self) -> Option<bool> {
        let termination = Termination::of(self.cx, self.function)?;
        let scheme = Scheme::along(self.cx.terms, &termination)?;
        let subjects = scheme.steps().iter().map(|step| step.subject());
        let claim =
            |subject| Some(Claim { subject, formula: postcondition_at(self.cx.terms, subject)? });
        let claims: Vec<Claim> = subjects.filter_map(claim).collect();
        Some(self.follows(&scheme, &claims, &[]))
    }

    /// Whether a scheme proves the claims, given proved lemmas over its variables.
    fn follows(&mut self, scheme: &Scheme, claims: &[Claim], lemmas: &[TermId]) -> bool {
        let (mut solver, terms) = (self.cx.inner_solver(), &mut *self.cx.terms);
        for step in scheme.steps() {
            let function = terms.callee(step.subject()).unwrap_or(self.function);
            let calls = terms.definition(function).map(|definition| calls_of(terms, definition));
            let mut known = lemmas.to_vec();
            for call in calls.unwrap_or_default() {
                if terms.callee(call).is_some_and(|callee| self.proved.contains(&callee)) {
                    known.extend(postcondition_at(terms, call));
                }
            }
            let known = terms.and(&known);
            let known = step.at(terms, known);
            solver.assert(terms, known);
        }
        scheme.proves(terms, solver.as_mut(), claims, PROOF_BUDGET)
    }
}

/// A call on values at which a function's postcondition is false, in words.
///
/// The value must refute it in every model. One that needs a particular meaning of a declared
/// symbol refutes nothing, since the assertions may rule that meaning out.
fn refutation(cx: &mut Context, function: FunctionId) -> Option<String> {
    let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
    let arguments = constants_for(terms, &terms.definition(function)?.parameters.clone());
    let call = terms.apply(function, &arguments);
    let fails = postcondition_at(terms, call).map(|holds| terms.not(holds))?;
    solver.assert(terms, fails);
    solver.check(terms, &[], REFUTATION_BUDGET);
    let model = solver.model()?;
    let values: Result<Vec<_>, _> = arguments.iter().map(|&it| model.evaluate(terms, it)).collect();
    let call = terms.apply(function, &values.ok()?);
    let (instance, mut anywhere) = (postcondition_at(terms, call)?, Model::partial());
    if anywhere.satisfies(terms, instance) != Ok(false) {
        return None;
    }
    let result =
        anywhere.evaluate(terms, call).ok().and_then(|result| terms.spelled_text(result).ok());
    let call = terms.spelled_text(call).ok()?;
    Some(result.map_or_else(|| call.clone(), |result| format!("{call} = {result}")))
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Proved,
    /// Neither proved nor refuted.
    Open,
}

/// What is known of each postcondition, in order of checking.
#[derive(Default)]
pub(crate) struct Postconditions {
    statuses: ScopedMap<FunctionId, Status>,
}

scoped!(Postconditions { follows: statuses });

impl Postconditions {
    pub(crate) fn status(&self, function: FunctionId) -> Option<Status> {
        self.statuses.get(&function).copied()
    }

    /// Checks those that are new and whose functions are all defined by now.
    pub(crate) fn check_new(&mut self, cx: &mut Context) -> Result<(), String> {
        let is_ready = |&function: &FunctionId| {
            let Some(&Definition { body, post_condition: Some(claim), .. }) =
                cx.terms.definition(function)
            else {
                return false;
            };
            let is_defined = |callee| cx.terms.definition(callee).is_some();
            self.status(function).is_none()
                && reachable(cx.terms, &[body, claim]).into_iter().all(is_defined)
        };
        let mut open: Vec<FunctionId> =
            cx.terms.defined_functions().iter().copied().filter(is_ready).collect();
        let mut proved: Vec<FunctionId> = self.statuses.keys().copied().collect();
        proved.retain(|function| self.statuses[function] == Status::Proved);
        // One proof may need another, in any order.
        while let Some(at) =
            open.iter().position(|&function| Prover { cx, proved: &proved, function }.proves())
        {
            proved.push(open.remove(at));
        }
        for &function in &open {
            if let Some(value) = refutation(cx, function) {
                let name = name_of(cx.terms, function);
                return Err(format!("the :post-cond of {name} is false at {value}"));
            }
        }
        for (functions, status) in [(proved, Status::Proved), (open, Status::Open)] {
            for function in functions {
                self.statuses.get_or_insert_with(function, || status);
            }
        }
        Ok(())
    }
}
