//! Records an induction that has succeeded, so that a proof can repeat it. No answer rests on the record.

use std::sync::Arc;

use bough_term::{Op, TermId, Terms};
use bough_theory::{Hypothesis, Induction, Premise, ProvedCase, ProvedClaim, Theorem};

use super::{Claim, Scheme, Step, Tactic};

/// The constants in a pattern of constructors, each as selectors applied to the term that the pattern is for.
pub(super) fn selections(
    terms: &mut Terms,
    pattern: TermId,
    whole: TermId,
) -> Vec<(TermId, TermId)> {
    let (mut found, mut stack) = (Vec::new(), vec![(pattern, whole)]);
    while let Some((pattern, whole)) = stack.pop() {
        let Op::Construct(constructor) = terms.op(pattern) else {
            found.push((pattern, whole));
            continue;
        };
        for (field, part) in terms.arg_list(pattern).into_iter().enumerate() {
            stack.push((part, terms.select(constructor, field, whole)));
        }
    }
    found
}

impl Step {
    fn record(
        &self,
        terms: &mut Terms,
        hypotheses: Vec<Hypothesis>,
        premises: Vec<Premise>,
    ) -> ProvedCase {
        let mut parts = self.parts.clone();
        for (&variable, &value) in self.variables.iter().zip(&self.values) {
            if let Op::Construct(_) = terms.op(value) {
                parts.extend(selections(terms, value, variable));
            }
        }
        let (descent, values, condition) = (self.descent, self.values.clone(), self.condition);
        ProvedCase { descent, values, parts, condition, facts: Vec::new(), hypotheses, premises }
    }
}

impl Scheme {
    /// The theorems for claims that this scheme has proved together. Each comes with the positions of the claims
    /// that its proof used. `premises` gives what the solver of a step was told.
    pub fn record<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        claims: &[(Claim, Vec<usize>)],
        premises: impl Fn(&T, usize) -> Vec<Premise>,
    ) -> Vec<Theorem> {
        let mut cases = Vec::new();
        for (at, step) in self.steps().iter().enumerate() {
            if claims.iter().any(|(claim, _)| claim.subject == step.subject) {
                let mut hypotheses = Vec::new();
                for (position, &(claim, _)) in claims.iter().enumerate() {
                    for (smaller, free) in
                        step.points(claim.subject, &tactic.choices(terms, at, claim))
                    {
                        let (guard, values) = (smaller.guard, smaller.values(&free));
                        hypotheses.push(Hypothesis { claim: position, guard, values });
                    }
                }
                cases.push(step.record(terms, hypotheses, premises(tactic, at)));
            }
        }
        let proved = |(claim, uses): &(Claim, Vec<usize>)| {
            let step = self.steps().iter().find(|step| step.subject == claim.subject)?;
            Some(ProvedClaim { formula: claim.formula, descent: step.descent, uses: uses.clone() })
        };
        let Some(proved) = claims.iter().map(proved).collect() else { return Vec::new() };
        let variables = self.steps().first().map_or(Vec::new(), |step| step.variables.clone());
        let induction = Arc::new(Induction { variables, claims: proved, cases });
        (0..claims.len()).map(|claim| Theorem { induction: induction.clone(), claim }).collect()
    }

    /// The instances of a theorem that [`Scheme::assumed`] makes of its claim.
    pub fn instances<T: Tactic + ?Sized>(
        &self,
        terms: &mut Terms,
        tactic: &mut T,
        step: usize,
        (claim, theorem): (Claim, &Theorem),
    ) -> Vec<Premise> {
        let (choices, step) = (tactic.choices(terms, step, claim), &self.steps()[step]);
        let instance = |(smaller, free): (&super::Smaller, Vec<TermId>)| {
            let bindings = step.variables.iter().copied().zip(smaller.values(&free));
            Premise::Theorem(theorem.clone(), bindings.collect())
        };
        step.points(claim.subject, &choices).into_iter().map(instance).collect()
    }
}
