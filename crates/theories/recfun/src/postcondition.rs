//! Proves a postcondition by induction, or finds a value that refutes it.
//!
//! Structural induction on one parameter is sound whether or not the function terminates, since each
//! hypothesis is conditional on its argument being a strict subterm. Induction along the function's own
//! recursion also serves mutual and integer recursion, but needs termination.

use bough_term::{Definition, FunctionId, Op, TermId, Terms};
use bough_theory::{Answer, Context, Model};

use bough_recursion::terminates;
use bough_recursion::{calls_in, group_of};
use bough_recursion::{constants_for, guarded_calls, subterm_condition};

const PROOF_BUDGET: u64 = 400_000;
const REFUTATION_BUDGET: u64 = 400_000;

/// The postcondition of a call's function, said of that call's arguments.
pub(crate) fn postcondition_at(terms: &mut Terms, call: TermId) -> Option<TermId> {
    let Definition { parameters, post_condition, .. } =
        terms.definition(terms.callee(call)?)?.clone();
    Some(terms.instantiate(post_condition?, &parameters, &terms.arg_list(call)))
}

/// A function's body and postcondition on arbitrary arguments.
struct Claim {
    function: FunctionId,
    arguments: Vec<TermId>,
    body: TermId,
    goal: TermId,
}

impl Claim {
    fn new(terms: &mut Terms, function: FunctionId) -> Option<Self> {
        let definition = terms.definition(function)?.clone();
        let arguments = constants_for(terms, &definition.parameters);
        let body = terms.instantiate(definition.body, &definition.parameters, &arguments);
        let goal = terms.instantiate(
            definition.post_condition.unwrap_or(TermId::TRUE),
            &definition.parameters,
            &arguments,
        );
        Some(Self { function, arguments, body, goal })
    }

    /// The calls that the body and the goal make, but for those under a quantifier's variables.
    fn calls(&self, terms: &Terms) -> Vec<TermId> {
        calls_in(terms, &[self.body, self.goal])
            .into_iter()
            .filter(|&call| !terms.has_variable(call))
            .collect()
    }
}

/// Checks postconditions, with the help of those of the functions in `proved`.
pub(crate) struct Prover<'a, 'b> {
    pub(crate) cx: &'a mut Context<'b>,
    pub(crate) proved: &'a [FunctionId],
}

impl Prover<'_, '_> {
    pub(crate) fn proves(&mut self, function: FunctionId) -> bool {
        let Some(claim) = Claim::new(self.cx.terms, function) else { return false };
        let structural: Vec<usize> = (0..claim.arguments.len())
            .filter(|&at| self.cx.terms.is_datatype(self.cx.terms.sort(claim.arguments[at])))
            .collect();
        structural.iter().any(|&at| self.by_structure(&claim, at, false))
            || self.by_recursion(function)
            || structural.iter().any(|&at| self.by_structure(&claim, at, true))
    }

    /// Induction on the parameter at `position`. Some bodies test a child and not the argument, and so
    /// call themselves even at a leaf. With `nodes_first`, the claim is first proved of all but the
    /// base constructor, and then of that from the others.
    fn by_structure(&mut self, claim: &Claim, position: usize, nodes_first: bool) -> bool {
        let terms = &mut *self.cx.terms;
        let subject = claim.arguments[position];
        let base = terms.base_constructor(terms.sort(subject));
        let (mut smaller, mut all) = (Vec::new(), Vec::new());
        for call in claim.calls(terms) {
            if terms.op(call) != Op::Apply(claim.function) {
                continue;
            }
            let argument = terms.arg(call, position);
            let mut holds = postcondition_at(terms, call).unwrap_or(TermId::TRUE);
            if nodes_first {
                let is_base = terms.test(base, argument);
                holds = terms.or(&[is_base, holds]);
            }
            all.push(holds);
            smaller.extend(
                subterm_condition(terms, argument, subject)
                    .map(|condition| terms.implies(condition, holds)),
            );
        }
        if !nodes_first {
            return self.follows(claim, &smaller);
        }
        let is_base = terms.test(base, subject);
        smaller.push(terms.not(is_base));
        all.push(is_base);
        self.follows(claim, &smaller) && self.follows(claim, &all)
    }

    /// Proves the postconditions of the whole group at once, assuming them at each call that is made.
    fn by_recursion(&mut self, function: FunctionId) -> bool {
        let mut group = group_of(self.cx.terms, function);
        if group.is_empty() {
            group.push(function);
        } else if !terminates(self.cx, &group) {
            return false;
        }
        group.iter().all(|&member| {
            let terms = &mut *self.cx.terms;
            let Some(claim) = Claim::new(terms, member) else { return false };
            let mut hypotheses = Vec::new();
            for made in guarded_calls(terms, claim.body, &group).unwrap_or_default() {
                if let Some(holds) = postcondition_at(terms, made.call) {
                    hypotheses.push(terms.implies(made.guard, holds));
                }
            }
            self.follows(&claim, &hypotheses)
        })
    }

    fn follows(&mut self, claim: &Claim, hypotheses: &[TermId]) -> bool {
        let mut solver = self.cx.inner_solver();
        let terms = &mut *self.cx.terms;
        let mut formulas = hypotheses.to_vec();
        formulas.push(terms.not(claim.goal));
        for call in claim.calls(terms) {
            if terms.callee(call).is_some_and(|callee| self.proved.contains(&callee)) {
                formulas.extend(postcondition_at(terms, call));
            }
        }
        formulas.into_iter().for_each(|formula| solver.assert(terms, formula));
        solver.check(terms, &[], PROOF_BUDGET) == Answer::Unsat
    }

    /// A call on values at which the postcondition is false, in words.
    ///
    /// The value must refute it in every model. One that needs a particular meaning of a declared
    /// symbol refutes nothing, since the assertions may rule that meaning out.
    pub(crate) fn refutation(&mut self, function: FunctionId) -> Option<String> {
        let claim = Claim::new(self.cx.terms, function)?;
        let mut solver = self.cx.inner_solver();
        let terms = &mut *self.cx.terms;
        let fails = terms.not(claim.goal);
        solver.assert(terms, fails);
        solver.check(terms, &[], REFUTATION_BUDGET);
        let model = solver.model()?;
        let values: Vec<TermId> = claim
            .arguments
            .iter()
            .map(|&argument| model.evaluate(terms, argument).ok())
            .collect::<Option<_>>()?;
        let call = terms.apply(function, &values);
        let instance = postcondition_at(terms, call)?;
        let mut anywhere = Model::partial();
        if anywhere.satisfies(terms, instance) != Ok(false) {
            return None;
        }
        let result =
            anywhere.evaluate(terms, call).ok().and_then(|result| terms.spelled_text(result).ok());
        let call = terms.spelled_text(call).ok()?;
        Some(result.map_or_else(|| call.clone(), |result| format!("{call} = {result}")))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Status {
    Proved,
    /// Neither proved nor refuted.
    Open,
}

/// What is known of each postcondition, in order of checking.
#[derive(Default)]
pub(crate) struct Postconditions(pub(crate) Vec<(FunctionId, Status)>);

impl Postconditions {
    pub(crate) fn status(&self, function: FunctionId) -> Option<Status> {
        self.0.iter().find(|entry| entry.0 == function).map(|entry| entry.1)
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
                && bough_recursion::reachable(cx.terms, &[body, claim]).into_iter().all(is_defined)
        };
        let mut open: Vec<FunctionId> =
            cx.terms.defined_functions().iter().copied().filter(is_ready).collect();
        let mut proved: Vec<FunctionId> =
            self.0.iter().filter(|entry| entry.1 == Status::Proved).map(|entry| entry.0).collect();
        let first_new = proved.len();
        // One proof may need another, in any order.
        while let Some(at) =
            open.iter().position(|&function| Prover { cx, proved: &proved }.proves(function))
        {
            proved.push(open.remove(at));
        }
        for &function in &open {
            if let Some(value) = (Prover { cx, proved: &proved }).refutation(function) {
                return Err(format!(
                    "the :post-cond of {} is false at {value}",
                    bough_term::quote_symbol(&cx.terms.function(function).name)
                ));
            }
        }
        self.0.extend(proved[first_new..].iter().map(|&function| (function, Status::Proved)));
        self.0.extend(open.into_iter().map(|function| (function, Status::Open)));
        Ok(())
    }
}
