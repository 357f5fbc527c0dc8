//! Finds the range of a product of folds, by guessing facts and proving them.
//!
//! The folds are evaluated on small values, formulas that hold of all samples are guessed, and the
//! largest subset that one step of structural induction proves is kept. Only definitions and proved
//! facts go into a proof, so a fact holds whatever is asserted, and of folds that do not terminate too.

mod collections;
mod features;
mod guess;
mod induction;
mod linear;
mod portable;
mod samples;
mod tables;

use bough_infer::{Claim, Effort, Unfolder, drop_implied};
use bough_recursion::{CallAbstraction, constants_for, free_calls_in};
use bough_term::{FunctionId, Substitution, TermId, Terms};
use bough_theory::{Context, Premise, Theorem};
use rustc_hash::FxHashSet;

use crate::folds::Product;
pub(crate) use collections::measure_of;
use features::Features;
use induction::{FoldTactic, QUERY_BUDGET};
pub(crate) use portable::Portable;

/// The ticks that the first stage may take. Each later one may take twice as many.
const FIRST_BUDGET: u64 = 4_000_000;
/// With more facts than this, those that the others imply are dropped.
const FEW_FACTS: usize = 24;
/// A hard proof may take a good part of what is left, which the next hard one then lacks.
const EFFORT: Effort = Effort {
    budget: |terms| {
        QUERY_BUDGET.max(terms.meter().limit().saturating_sub(terms.meter().ticks()) / 4)
    },
    in_bulk: false,
};

/// How hard to look. Each stage starts from the facts of those before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    #[default]
    None,
    /// Bounds, equations and implications, under one Boolean guard.
    Simple,
    /// A bound on one measure for each value of another.
    Tables,
    /// Also under signs and two guards, and about folds of the results of folds.
    Rich,
    /// The same again, for the guesses that failed guesses hid or that needed other facts first.
    Last,
}

/// A formula that holds for all values of its variables.
#[derive(Clone, Debug)]
pub(crate) struct Fact {
    pub(crate) formula: TermId,
    pub(crate) subject: TermId,
    pub(crate) parameters: Vec<TermId>,
    /// Its calls on the subject.
    pub(crate) calls: Vec<TermId>,
    /// Its induction, if a proof may be asked for.
    pub(crate) theorem: Option<Theorem>,
}

impl Fact {
    fn new(terms: &Terms, product: &Product, formula: TermId) -> Option<Self> {
        let parts = terms.subterms(&[formula], |part| terms.has_variable(part));
        let subject = product.subjects.iter().copied().find(|subject| parts.contains(subject))?;
        let (mut parameters, mut calls) = (product.parameters.clone(), parts.clone());
        parameters.retain(|parameter| parts.contains(parameter));
        calls.retain(|&part| product.subject_in(terms, part) == Some(subject));
        (!calls.is_empty()).then_some(Self { formula, subject, parameters, calls, theorem: None })
    }

    fn claim(&self) -> Claim {
        Claim { subject: self.subject, formula: self.formula }
    }

    /// The values of its variables at which one of its calls is one of these. With no element, the call must
    /// give every parameter a value; with one, it must leave just one parameter to that.
    pub(crate) fn matches(
        &self,
        terms: &Terms,
        calls: &[TermId],
        elements: &[Option<TermId>],
    ) -> Vec<Substitution> {
        let mut matches = Vec::new();
        for &call in calls {
            for &pattern in self.calls.iter().filter(|&&it| terms.op(it) == terms.op(call)) {
                let mut variables = terms.arg_list(pattern);
                variables.extend(
                    self.parameters.iter().copied().filter(|it| !terms.args(pattern).contains(it)),
                );
                for &element in elements {
                    let values = terms.args(call).iter().copied().chain(element);
                    let sort = |term: TermId| terms.sort(term);
                    if variables.iter().copied().map(sort).eq(values.clone().map(sort)) {
                        matches.push(variables.iter().copied().zip(values).collect());
                    }
                }
            }
        }
        matches
    }

    /// The instance at one of those matches, as a premise.
    pub(crate) fn premise(&self, values: &Substitution) -> Option<Premise> {
        Some(Premise::Theorem(self.theorem.clone()?, values.clone().into_iter().collect()))
    }

    /// Its instances at those values.
    pub(crate) fn instances(
        &self,
        terms: &mut Terms,
        calls: &[TermId],
        elements: &[Option<TermId>],
    ) -> Vec<TermId> {
        let matches = self.matches(terms, calls, elements);
        matches.into_iter().map(|values| terms.replace(self.formula, values)).collect()
    }
}

/// Each of these elements, and then none.
fn with_none(elements: &[TermId]) -> Vec<Option<TermId>> {
    elements.iter().copied().map(Some).chain([None]).collect()
}

#[derive(Clone, Default)]
pub(crate) struct Ranges {
    /// The functions that the product was made from, in order.
    pub(crate) functions: Vec<FunctionId>,
    pub(crate) product: Product,
    pub(crate) facts: Vec<Fact>,
    pub(crate) stage: Stage,
    /// Guesses that were not proved. They are tried again, but no longer hide weaker ones.
    failed: FxHashSet<TermId>,
}

impl Ranges {
    pub(crate) fn new(terms: &mut Terms, functions: Vec<FunctionId>) -> Self {
        Self { product: Product::new(terms, &functions), functions, ..Self::default() }
    }

    pub(crate) fn is_finished(&self) -> bool {
        self.stage == Stage::Last || self.product.folds.is_empty()
    }

    /// Runs the next stage, which only appends to the facts.
    pub(crate) fn advance(&mut self, cx: &mut Context) {
        let next = [Stage::Simple, Stage::Tables, Stage::Rich]
            .into_iter()
            .find(|&stage| stage > self.stage)
            .unwrap_or(Stage::Last);
        let budget = FIRST_BUDGET << (next as u32 - 1);
        cx.terms.meter().clone().with_budget(budget, || self.search(cx, next));
        if cx.terms.meter().poll().is_ok() {
            self.stage = next;
        }
    }

    fn search(&mut self, cx: &mut Context, stage: Stage) {
        let mut unfolder = Unfolder::new(cx);
        if stage == Stage::Tables {
            return tables::tabulate_all(cx, self, &mut unfolder);
        }
        let (product, is_rich) = (&self.product, stage >= Stage::Rich);
        let features = |&subject| Features::new(cx.terms, product, &mut unfolder, subject, is_rich);
        let features: Vec<Features> = product.subjects.iter().map(features).collect();
        let (tables, mut guesses) =
            (samples::collect(cx.terms, product, &features, stage), Vec::new());
        for (features, table) in features.iter().zip(tables) {
            guesses.extend(guess::guess(cx.terms, features, &table, stage, &self.failed));
        }
        let mut seen: FxHashSet<TermId> = self.facts.iter().map(|fact| fact.formula).collect();
        guesses.retain(|&guess| seen.insert(guess));
        let guesses: Vec<Fact> =
            guesses.into_iter().filter_map(|guess| Fact::new(cx.terms, product, guess)).collect();
        let claims: Vec<Claim> = guesses.iter().map(Fact::claim).collect();
        let (scheme, mut tactic) = FoldTactic::new(cx, self, &mut unfolder, &claims);
        let verdicts = scheme.houdini_with_uses(cx.terms, &mut tactic, &claims, EFFORT);
        let mut theorems = Vec::new().into_iter();
        if cx.wants_proofs() {
            let pairs = claims.iter().zip(&verdicts);
            let proved: Vec<_> =
                pairs.filter_map(|(&claim, uses)| Some((claim, uses.clone()?))).collect();
            theorems =
                scheme.record(cx.terms, &mut tactic, &proved, FoldTactic::premises).into_iter();
        }
        let known = self.facts.len();
        for (guess, verdict) in guesses.into_iter().zip(verdicts) {
            if verdict.is_some() {
                self.failed.remove(&guess.formula);
                self.facts.push(Fact { theorem: theorems.next(), ..guess });
            } else {
                self.failed.insert(guess.formula);
            }
        }
        if self.facts.len() > FEW_FACTS {
            self.drop_implied(cx, known);
        }
    }

    /// Drops the facts from position `first` on that the others imply, the latest first.
    pub(crate) fn drop_implied(&mut self, cx: &mut Context, first: usize) {
        let (mut solver, terms) = (cx.inner_solver(), &mut *cx.terms);
        let (variables, mut abstraction) = (self.product.variables(), CallAbstraction::default());
        let (constants, mut formulas) = (constants_for(terms, &variables), Vec::new());
        for fact in &self.facts {
            let closed = terms.instantiate(fact.formula, &variables, &constants);
            formulas.push(abstraction.hide(terms, closed));
        }
        // A fact with other calls or parameters is not instantiated wherever this one is.
        let may_use = |facts: &[Fact], at: usize, other: usize| {
            at >= first
                && facts[other].parameters.iter().all(|it| facts[at].parameters.contains(it))
                && facts[other].calls.iter().any(|call| facts[at].calls.contains(call))
        };
        drop_implied(terms, solver.as_mut(), &mut self.facts, &formulas, QUERY_BUDGET, may_use);
    }

    /// The instances that [`Self::instances_in`] gives, as premises.
    pub(crate) fn premises_in(
        &self,
        terms: &Terms,
        roots: &[TermId],
        elements: &[TermId],
    ) -> Vec<Premise> {
        let (calls, elements) = (free_calls_in(terms, roots), with_none(elements));
        let mut premises = Vec::new();
        for fact in &self.facts {
            premises.extend(
                fact.matches(terms, &calls, &elements).iter().filter_map(|it| fact.premise(it)),
            );
        }
        premises
    }

    /// The facts' instances for the calls in these terms, and for these elements.
    pub(crate) fn instances_in(
        &self,
        terms: &mut Terms,
        roots: &[TermId],
        elements: &[TermId],
    ) -> Vec<TermId> {
        let (calls, elements) = (free_calls_in(terms, roots), with_none(elements));
        let mut instances: Vec<TermId> =
            self.facts.iter().flat_map(|fact| fact.instances(terms, &calls, &elements)).collect();
        instances.sort_unstable();
        instances.dedup();
        instances
    }
}
