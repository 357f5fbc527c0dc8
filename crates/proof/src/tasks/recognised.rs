//! Proves what the solver has made of a declared function that its axioms define.
//!
//! The solver replaces such a function by a recursive one of its own. The proof has no such function: it takes
//! that as an abbreviation of the declared one, whose equation then follows from the axioms. If the solver has
//! dropped an argument that is only fuel, the abbreviation has an arbitrary constant in its place, and an
//! induction shows that any other fuel gives the same result.

use std::sync::Arc;

use bough_check::Literal;
use bough_check::axioms::quantifiers::WITNESS;
use bough_combine::Replacement;
use bough_recursion::{constants_for, group_of, guarded_calls};
use bough_term::{FunctionId, Op, Substitution, TermId};
use bough_theory::{
    Descent, Hypothesis, Induction, Premise, ProvedCase, ProvedClaim, Rule, Theorem,
};
use rustc_hash::FxHashMap;

use super::derive::{Derivation, Method};
use super::runs::RunId;
use super::{Elaborator, Proved};
use crate::steps::StepId;

/// The replacements of the user's search.
#[derive(Default)]
pub(super) struct Recognised {
    replacements: Vec<Replacement>,
    /// For a declared function that has lost its fuel, the theorem that this makes no difference.
    theorems: FxHashMap<FunctionId, Theorem>,
}

impl Elaborator<'_> {
    /// Makes the solver's own functions abbreviations. Callees come before their callers.
    pub(super) fn abbreviate_recognised(&mut self) {
        let replacements = self.runs[RunId::USER].solver().replacements().to_vec();
        for replacement in &replacements {
            let args = self.with_fixed_fuel(replacement);
            let (original, kept) =
                (self.terms.apply(replacement.function, &args), self.terms.args(replacement.call));
            for own in self.terms.callee(replacement.call).into_iter().chain(replacement.otherwise)
            {
                self.steps.abbreviate(own, kept.to_vec(), original);
            }
        }
        self.recognised.replacements.clone_from(&replacements);
        for replacement in &replacements {
            if self.fuel(replacement).is_some()
                && !self.recognised.theorems.contains_key(&replacement.function)
            {
                self.record_independence(replacement);
            }
        }
    }

    /// The parameter that the solver's function lacks.
    fn fuel(&self, replacement: &Replacement) -> Option<TermId> {
        replacement
            .parameters
            .iter()
            .copied()
            .find(|it| !self.terms.args(replacement.call).contains(it))
    }

    /// The parameters, with the arbitrary constant for the fuel.
    fn with_fixed_fuel(&mut self, replacement: &Replacement) -> Vec<TermId> {
        let kept: Substitution =
            self.terms.args(replacement.call).iter().map(|&it| (it, it)).collect();
        self.values_of(&replacement.parameters, &kept)
    }

    fn replacement_by(&self, own: FunctionId) -> Option<Replacement> {
        self.recognised
            .replacements
            .iter()
            .find(|it| self.terms.callee(it.call) == Some(own))
            .cloned()
    }

    /// What the equation of a function follows from, at these terms for its parameters.
    fn equation_premises(&mut self, replacement: &Replacement, args: &[TermId]) -> Vec<Premise> {
        let mut premises = replacement.premises.clone();
        for premise in &mut premises {
            if let Premise::Instances(_, bindings) = premise {
                for (_, value) in bindings {
                    *value = self.terms.instantiate(*value, &replacement.parameters, args);
                }
            }
        }
        let body = self.terms.instantiate(replacement.equation, &replacement.parameters, args);
        let calls = self.terms.subterms(&[body], |_| true).into_iter();
        premises.extend(
            calls
                .filter_map(|call| self.independence(call))
                .map(|(it, at)| Premise::Theorem(it, at)),
        );
        premises
    }

    /// The theorem that the fuel of an application makes no difference, with the values of its variables.
    fn independence(&self, call: TermId) -> Option<(Theorem, Vec<(TermId, TermId)>)> {
        let Op::Apply(function) = self.terms.op(call) else { return None };
        let theorem = self.recognised.theorems.get(&function)?.clone();
        let parameters =
            &self.recognised.replacements.iter().find(|it| it.function == function)?.parameters;
        Some((
            theorem,
            parameters.iter().copied().zip(self.terms.args(call).iter().copied()).collect(),
        ))
    }

    /// Records, for the functions of one group, the induction along their recursion that shows that.
    fn record_independence(&mut self, first: &Replacement) -> Option<()> {
        let own = self.terms.callee(first.call)?;
        let group =
            Some(group_of(self.terms, own)).filter(|it| !it.is_empty()).unwrap_or(vec![own]);
        let members: Vec<Replacement> =
            group.iter().map(|&it| self.replacement_by(it)).collect::<Option<_>>()?;
        let variables: Vec<TermId> = members.iter().flat_map(|it| it.parameters.clone()).collect();
        let (mut claims, mut cases) = (Vec::new(), Vec::new());
        for (member, &function) in members.iter().zip(&group) {
            let (fixed, descent) = (self.with_fixed_fuel(member), Descent::Calls(member.call));
            let [left, right] =
                [&member.parameters, &fixed].map(|args| self.terms.apply(member.function, args));
            let uses = (0..members.len()).collect();
            claims.push(ProvedClaim { formula: self.terms.eq(left, right), descent, uses });
            let mut hypotheses = Vec::new();
            let body = self.terms.definition(function)?.body;
            for made in guarded_calls(self.terms, body, &group)? {
                let claim =
                    group.iter().position(|&it| self.terms.callee(made.call) == Some(it))?;
                let [call, guard] =
                    [made.call, made.guard].map(|it| self.steps.write_out(self.terms, it));
                let mut point: Substitution = members[claim]
                    .parameters
                    .iter()
                    .copied()
                    .zip(self.terms.arg_list(call))
                    .collect();
                point.insert(self.fuel(&members[claim])?, self.fuel(member)?);
                let values = variables.iter().map(|it| *point.get(it).unwrap_or(it)).collect();
                hypotheses.push(Hypothesis { claim, guard, values });
            }
            let premises = [&member.parameters, &fixed]
                .map(|args| self.equation_premises(member, args))
                .concat();
            let (values, condition, parts, facts) =
                (variables.clone(), TermId::TRUE, Vec::new(), Vec::new());
            cases.push(ProvedCase {
                descent,
                values,
                parts,
                condition,
                facts,
                hypotheses,
                premises,
            });
        }
        let induction = Arc::new(Induction { variables, claims, cases });
        for (claim, member) in members.iter().enumerate() {
            self.recognised
                .theorems
                .insert(member.function, Theorem { induction: induction.clone(), claim });
        }
        Some(())
    }

    /// Whether a term applies a function that the solver has replaced.
    pub(super) fn is_replaced(&self, term: TermId) -> bool {
        self.recognised.replacements.iter().any(|it| self.terms.op(term) == Op::Apply(it.function))
    }

    /// The step that equates such an application with its replacement, if they differ in their fuel.
    pub(super) fn without_fuel(&mut self, call: TermId) -> Option<StepId> {
        let (theorem, bindings) = self.independence(call)?;
        Some(self.theorem_at(&theorem, &bindings.into_iter().collect()))
    }

    /// Proves the definition of one of the solver's own functions.
    pub(super) fn prove_recognised(&mut self, function: FunctionId, goal: &[Literal]) -> Proved {
        let (run, method, rule) = (RunId::USER, Method::Search, Rule::RecfunRecognised);
        let replacement = self.replacement_by(function).ok_or(rule)?;
        let formula = self.steps.write_out(self.terms, goal[0].atom);
        let kept = self.terms.arg_list(replacement.call);
        let constants = constants_for(self.terms, &kept);
        let args = self.values_of(
            &replacement.parameters,
            &kept.iter().copied().zip(constants.clone()).collect(),
        );
        let premises = self.equation_premises(&replacement, &args);
        let premises = self.premises(&premises, &Substitution::default());
        if constants.is_empty() {
            return self
                .derive(&self.clause(&[formula]), &Derivation { run, premises, method, rule });
        }
        let witness = self.steps.choose(self.terms, WITNESS, &[formula], &constants).ok_or(rule)?;
        let equation = !self.steps[witness].clause[1];
        let proof = self.derive(&[equation], &Derivation { run, premises, method, rule })?;
        Ok(self.steps.resolve(self.clause(&[formula]), vec![proof, witness]))
    }
}
