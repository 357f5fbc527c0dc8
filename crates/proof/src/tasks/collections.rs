//! Proves the lemmas and the rewrites of sets and multisets.

use bough_check::Literal;
use bough_check::axioms::collections::{
    AMOUNT, CHOOSE, COUNT_APART, EXTENSIONALITY, NATURAL_AMOUNT, NOT_SUBSET, SIZE, SUBSET,
};
use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::{Op, Substitution, TermId};
use bough_theory::{Evidence, Justification, Premise, Rule};
use rustc_hash::FxHashMap;

use super::Elaborator;
use super::derive::LONG_BUDGET;
use crate::prover::prove_by_counting;
use crate::steps::{Clause, Reason, StepId};

/// Whether any clause that a lemma of this rule is broken into can be proved as the lemma would be.
pub(super) fn is_about_counts(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        CollectionsCardinality | CollectionsFamilies | CollectionsRegionFact | CollectionsRemainder
    )
}

/// The premises that a lemma's evidence lists.
pub(super) fn listed(why: &Justification) -> &[Premise] {
    if let Evidence::Premises(premises) = &why.evidence { premises } else { &[] }
}

impl Elaborator<'_> {
    /// A step for a lemma, if it is one of this theory's.
    pub(super) fn collections_lemma(
        &mut self,
        why: &Justification,
        goal: &[Literal],
    ) -> Option<StepId> {
        if is_about_counts(why.rule) {
            let goal = self.with_meanings(listed(why), goal);
            return self.fact_of_counts(why.rule, &goal);
        }
        let first = goal.first()?.atom;
        let premise = match (why.rule, listed(why)) {
            (Rule::CollectionsExtensionality, [Premise::Witnesses(atom, witness)]) => {
                if self.terms.op(*atom) == Op::Eq {
                    let sides = self.terms.arg_list(*atom);
                    self.steps.choose(self.terms, EXTENSIONALITY, &sides, witness)
                } else {
                    self.steps.choose(self.terms, NOT_SUBSET, &[*atom], witness)
                }
            }
            (Rule::CollectionsPointwise, _) => {
                // An amount is in the equation of each operator that is built on it, and there it is the older side.
                let amount = self.amounts_in(first).into_iter().max_by_key(|it| it[1])?;
                self.steps.axiom(self.terms, AMOUNT, &amount)
            }
            (Rule::CollectionsCount, _) => {
                let amount = self.amounts_in(first).pop()?;
                self.steps.axiom(self.terms, NATURAL_AMOUNT, &amount)
            }
            (Rule::CollectionsInclusion, _) => {
                let [element, _] = self.amounts_in(goal.last()?.atom).pop()?;
                self.steps.axiom(self.terms, SUBSET, &[first, element])
            }
            (Rule::CollectionsChoose, _) => {
                let amount =
                    if self.terms.op(first) == Op::Le { self.terms.arg(first, 0) } else { first };
                self.steps.axiom(self.terms, CHOOSE, &[*self.terms.args(amount).first()?])
            }
            _ => None,
        };
        self.plainly(goal, &[premise?])
    }

    /// The element and the collection of each argument of a formula that is an amount.
    fn amounts_in(&self, formula: TermId) -> Vec<[TermId; 2]> {
        let args = self.terms.args(formula).iter().copied();
        let amounts = args.filter(|&it| self.terms.collection_op(it) == Some(Operator::Amount));
        amounts.map(|amount| [0, 1].map(|side| self.terms.arg(amount, side))).collect()
    }

    /// What a rewrite of this term follows from, if that is known.
    pub(super) fn collections_rewrite(&mut self, from: TermId) -> Option<StepId> {
        let axiom = match self.terms.collection_op(from)? {
            Operator::Amount => AMOUNT,
            Operator::Card => SIZE,
            _ => return None,
        };
        self.steps.axiom(self.terms, axiom, &self.terms.arg_list(from))
    }

    /// The clause with the terms that these premises give for the theory's own symbols. The whole proof is
    /// written with those terms.
    pub(super) fn with_meanings(&mut self, premises: &[Premise], clause: &[Literal]) -> Clause {
        let mut meanings = FxHashMap::default();
        for premise in premises {
            if let Premise::Meaning(sample, body) = *premise {
                self.give_meaning(sample, body);
                meanings.insert(self.terms.op(sample), (sample, body));
            }
        }
        if meanings.is_empty() {
            return clause.to_vec();
        }
        let atoms: Vec<TermId> = clause.iter().map(|literal| literal.atom).collect();
        let mut replacements = Substitution::default();
        for part in self.terms.subterms(&atoms, |_| true) {
            if let Some(&(sample, body)) = meanings.get(&self.terms.op(part)) {
                let (parameters, args) = (self.terms.arg_list(sample), self.terms.arg_list(part));
                replacements.insert(part, self.terms.instantiate(body, &parameters, &args));
            }
        }
        let spell = |it: &Literal| Literal { atom: self.renamed(it.atom, &replacements), ..*it };
        clause.iter().map(spell).collect()
    }

    /// Has the proof write a term in the place of the function that `sample` applies to variables.
    pub(super) fn give_meaning(&mut self, sample: TermId, body: TermId) {
        if let Op::Apply(function) = self.terms.op(sample) {
            self.steps.abbreviate(function, self.terms.args(sample).to_vec(), body);
        }
    }

    /// Proves a clause about cardinalities, or a conjunction of such, one part at a time.
    fn fact_of_counts(&mut self, rule: Rule, goal: &[Literal]) -> Option<StepId> {
        if let Some(&known) = self.counted.get(goal) {
            return Some(known);
        }
        let step = match *goal {
            [whole] if whole.is_positive && self.terms.op(whole.atom) == Op::And => {
                let (mut gate, mut premises) = (vec![whole], Vec::new());
                for part in self.clause(self.terms.args(whole.atom)) {
                    premises.push(self.fact_of_counts(rule, &[part])?);
                    gate.push(!part);
                }
                premises.push(self.steps.add(gate, Reason::Connective));
                self.steps.resolve(vec![whole], premises)
            }
            [bound] if rule == Rule::CollectionsRemainder => {
                self.counted_apart(bound).or_else(|| self.by_counting(goal, &[]))?
            }
            _ => self.by_counting(goal, &[])?,
        };
        self.counted.insert(goal.to_vec(), step);
        Some(step)
    }

    /// One half of the equation between a cardinality, its named elements and the rest.
    fn counted_apart(&mut self, bound: Literal) -> Option<StepId> {
        let form = &self.steps.constraints.of(self.terms, bound)?.form;
        let (cards, named): (Vec<TermId>, Vec<TermId>) = (form.coefficients.keys())
            .partition(|&&it| self.terms.collection_op(it) == Some(Operator::Card));
        if named.is_empty() {
            return None;
        }
        let rest = cards.into_iter().map(|card| self.terms.arg(card, 0)).max()?;
        let equation = self.steps.axiom(self.terms, COUNT_APART, &[rest])?;
        let half = self.weaker_bound(&[!self.steps[equation].clause[0], bound])?;
        Some(self.steps.resolve(vec![bound], vec![equation, half]))
    }

    pub(super) fn by_counting(&mut self, goal: &[Literal], premises: &[StepId]) -> Option<StepId> {
        prove_by_counting(self.terms, &mut self.steps, goal, premises, LONG_BUDGET)
    }
}
