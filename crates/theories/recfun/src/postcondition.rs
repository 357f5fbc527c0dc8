//! Proves a postcondition by induction, or finds a value that refutes it.
//!
//! Structural induction on one parameter is sound whether or not the function terminates, since each
//! hypothesis is conditional on its argument being a strict subterm. Induction along the function's own
//! recursion also serves mutual and integer recursion, but needs termination.

use bough_infer::{Claim, Scheme, Termination};
use bough_recursion::{calls_in, constants_for, reachable};
use bough_term::{Definition, FunctionId, TermId, Terms};
use bough_theory::{Context, Model, Premise, ScopedCell, ScopedMap, Theorem, scoped};
use rustc_hash::FxHashMap;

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
    /// The inductions of the functions in `proved`, and those that this prover has found.
    theorems: &'a Theorems,
    found: Vec<Theorem>,
}

/// For a function, theorems over its parameters that give its postcondition. They are kept only for proofs.
type Theorems = FxHashMap<FunctionId, Vec<Theorem>>;

/// Some theorems over these variables, at these values.
fn instances(theorems: &[Theorem], variables: &[TermId], values: &[TermId]) -> Vec<Premise> {
    let bindings: Vec<_> = variables.iter().copied().zip(values.iter().copied()).collect();
    theorems.iter().map(|theorem| Premise::Theorem(theorem.clone(), bindings.clone())).collect()
}

/// What the postcondition of a call follows from.
fn premises_at(terms: &Terms, theorems: &Theorems, call: TermId) -> Option<Vec<Premise>> {
    let function = terms.callee(call)?;
    Some(instances(
        theorems.get(&function)?,
        &terms.definition(function)?.parameters,
        terms.args(call),
    ))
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
        self.found.clear();
        if !nodes_first {
            return self.follows(&scheme, &[Claim { subject, formula }], &[]);
        }
        let is_base = terms.test(terms.base_constructor(terms.sort(subject)), subject);
        let (of_nodes, of_base) = (terms.or(&[is_base, formula]), terms.implies(is_base, formula));
        let lemmas: Vec<_> = points.iter().map(|point| (of_nodes, &point[..])).collect();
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

    /// Whether a scheme proves the claims. Each lemma is the formula that was proved last, with terms over the
    /// scheme's variables for the function's parameters.
    fn follows(
        &mut self,
        scheme: &Scheme,
        claims: &[Claim],
        lemmas: &[(TermId, &[TermId])],
    ) -> bool {
        let wants_proofs = self.cx.wants_proofs();
        let (mut solver, terms) = (self.cx.inner_solver(), &mut *self.cx.terms);
        let own = terms.definition(self.function).map_or(Vec::new(), |it| it.parameters.clone());
        let mut premises = Vec::new();
        for step in scheme.steps() {
            let function = terms.callee(step.subject()).unwrap_or(self.function);
            let calls = terms.definition(function).map(|definition| calls_of(terms, definition));
            let (mut known, mut told) = (Vec::new(), Vec::new());
            for &(lemma, point) in lemmas {
                let values: Vec<TermId> = point.iter().map(|&it| step.at(terms, it)).collect();
                known.push(terms.instantiate(lemma, &own, &values));
                told.extend(instances(&self.found, &own, &values));
            }
            for call in calls.unwrap_or_default() {
                if terms.callee(call).is_some_and(|callee| self.proved.contains(&callee)) {
                    let call = step.at(terms, call);
                    known.extend(postcondition_at(terms, call));
                    told.extend(premises_at(terms, self.theorems, call).unwrap_or_default());
                }
            }
            let known = terms.and(&known);
            solver.assert(terms, known);
            premises.push(told);
        }
        if !scheme.proves(terms, solver.as_mut(), claims, PROOF_BUDGET) {
            return false;
        }
        if wants_proofs {
            let all: Vec<_> =
                claims.iter().map(|&claim| (claim, (0..claims.len()).collect())).collect();
            let theorems =
                scheme.record(terms, solver.as_mut(), &all, |_, at| premises[at].clone());
            let is_own =
                |claim: &Claim| terms.callee(claim.subject).is_none_or(|it| it == self.function);
            let own = claims.iter().zip(theorems).filter(|(claim, _)| is_own(claim));
            self.found.extend(own.map(|(_, theorem)| theorem));
        }
        true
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
    theorems: ScopedCell<Theorems>,
}

scoped!(Postconditions { follows: statuses, theorems });

impl Postconditions {
    pub(crate) fn status(&self, function: FunctionId) -> Option<Status> {
        self.statuses.get(&function).copied()
    }

    /// What the postcondition of a call follows from, if it is proved.
    pub(crate) fn premises(&self, terms: &Terms, call: TermId) -> Vec<Premise> {
        premises_at(terms, &self.theorems, call).unwrap_or_default()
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
        let (mut theorems, mut at) = ((*self.theorems).clone(), 0);
        while let Some(&function) = open.get(at) {
            let mut prover =
                Prover { cx, proved: &proved, function, theorems: &theorems, found: Vec::new() };
            if prover.proves() {
                let found = prover.found;
                theorems.insert(function, found);
                proved.push(open.remove(at));
                at = 0;
            } else {
                at += 1;
            }
        }
        for &function in &open {
            if let Some(value) = refutation(cx, function) {
                let name = name_of(cx.terms, function);
                return Err(format!("the :post-cond of {name} is false at {value}"));
            }
        }
        *self.theorems = theorems;
        for (functions, status) in [(proved, Status::Proved), (open, Status::Open)] {
            for function in functions {
                self.statuses.get_or_insert_with(function, || status);
            }
        }
        Ok(())
    }
}
