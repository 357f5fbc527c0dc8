//! Evaluates a quantifier where that can be done exactly: by a witness, over small finite sorts, or
//! by the certificate of a complete check.

use bough_num::Rational;
use bough_term::{Op, TermId, Terms};

use crate::{Model, Stuck};

/// Each level of nesting is a level of the native stack.
const MAX_DEPTH: u32 = 200;
const MAX_CASES: u64 = 4096;

impl Model {
    pub(crate) fn evaluate_quantifier(
        &mut self,
        terms: &mut Terms,
        quantifier: TermId,
    ) -> Result<TermId, Stuck> {
        if let Some(&truth) = self.certificates.quantifiers.get(&quantifier) {
            return Ok(truth.into());
        }
        if self.cache.quantifier_depth == MAX_DEPTH {
            return Err(Stuck::Quantifier);
        }
        self.cache.quantifier_depth += 1;
        let outcome = self.try_instances(terms, quantifier);
        self.cache.quantifier_depth -= 1;
        outcome
    }

    fn try_instances(&mut self, terms: &mut Terms, quantifier: TermId) -> Result<TermId, Stuck> {
        let (variables, body) = terms.binder(quantifier).ok_or(Stuck::Quantifier)?;
        let variables = variables.to_vec();
        let existential = matches!(terms.op(quantifier), Op::Exists(_));
        if let Some(witness) = self.witnesses.get(&quantifier) {
            let instance = terms.instantiate(body, &variables, witness);
            if self.satisfies(terms, instance) == Ok(existential) {
                return Ok(existential.into());
            }
        }
        let size = |&variable: &TermId| terms.cardinality(terms.sort(variable)).small();
        let sizes: Option<Vec<u64>> = variables.iter().map(size).collect();
        let sizes = sizes.ok_or(Stuck::Quantifier)?;
        let cases = sizes.iter().fold(1, |product: u64, &size| product.saturating_mul(size));
        if cases > MAX_CASES {
            return Err(Stuck::Quantifier);
        }
        for mut case in 0..cases {
            let mut values = Vec::new();
            for (&variable, &size) in variables.iter().zip(&sizes) {
                values.push(terms.nth_value(terms.sort(variable), &Rational::from(case % size)));
                case /= size;
            }
            let instance = terms.instantiate(body, &variables, &values);
            if self.satisfies(terms, instance)? == existential {
                return Ok(existential.into());
            }
        }
        Ok((!existential).into())
    }
}
