//! Reads the user's assertions as a claim: that no values of their constants satisfy them all.

use bough_recursion::constants_for;
use bough_term::{Op, SortId, TermId, Terms};
use bough_theory::{Context, Premise};

use crate::conjecture::conjuncts;

/// Existential quantifiers under more connectives than this stay as they are.
const MAX_DEPTH: u32 = 24;
const MAX_WITNESSES: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct Query {
    /// The conjuncts in normal form, each with the assertion that it comes from.
    pub(crate) literals: Vec<(TermId, TermId)>,
    /// Each assertion in normal form, with the one that the user gave.
    pub(crate) goals: Vec<(TermId, TermId)>,
    /// The constants that stand for the variables of existential quantifiers.
    pub(crate) witnesses: Vec<(TermId, Vec<TermId>)>,
}

impl Query {
    pub(crate) fn new(cx: &mut Context, goals: &[TermId]) -> Self {
        let mut query = Self::default();
        for &goal in goals {
            let simple = cx.rewrite(goal);
            query.goals.push((simple, goal));
            let open = query.skolemize(cx.terms, simple, true, MAX_DEPTH);
            let open = cx.rewrite(open);
            let literals = conjuncts(cx.terms, open);
            query.literals.extend(literals.into_iter().map(|literal| (literal, simple)));
        }
        query
    }

    /// That the constants are witnesses.
    pub(crate) fn witness_premises(&self) -> Vec<Premise> {
        let premise = |(quantifier, constants): &(_, Vec<_>)| {
            Premise::Witnesses(*quantifier, constants.clone())
        };
        self.witnesses.iter().map(premise).collect()
    }

    /// Why one of the literals holds.
    pub(crate) fn justify(&self, literal: TermId) -> Premise {
        let simple = self.literals.iter().find(|entry| entry.0 == literal).map(|entry| entry.1);
        let goal = self.goals.iter().find(|entry| Some(entry.0) == simple);
        let mut premises = self.witness_premises();
        premises.extend(goal.map(|&(_, given)| Premise::Assertion(given)));
        Premise::Consequence(literal, premises)
    }

    pub(crate) fn formulas(&self) -> Vec<TermId> {
        self.literals.iter().map(|literal| literal.0).collect()
    }

    fn skolemize(
        &mut self,
        terms: &mut Terms,
        formula: TermId,
        positive: bool,
        depth: u32,
    ) -> TermId {
        let (op, mut args) = (terms.op(formula), terms.arg_list(formula));
        if depth == 0
            || !terms.has_quantifier(formula)
            || self.witnesses.len() > MAX_WITNESSES
            || terms.meter().spend(1).is_err()
        {
            return formula;
        }
        let operands = match op {
            Op::Not | Op::And | Op::Or => 0,
            Op::Ite if terms.sort(formula) == SortId::BOOL => 1,
            Op::Forall(count) | Op::Exists(count) if matches!(op, Op::Exists(_)) == positive => {
                let (variables, body) = (&args[..count as usize], args[count as usize]);
                let known = self.witnesses.iter().find(|entry| entry.0 == formula);
                let constants =
                    known.map_or_else(|| constants_for(terms, variables), |entry| entry.1.clone());
                let instance = terms.instantiate(body, variables, &constants);
                self.witnesses.push((formula, constants));
                return self.skolemize(terms, instance, positive, depth - 1);
            }
            _ => return formula,
        };
        for arg in &mut args[operands..] {
            *arg = self.skolemize(terms, *arg, positive != (op == Op::Not), depth - 1);
        }
        terms.with_args(formula, &args)
    }
}
