//! Finds the range of a product of folds, by guessing facts and proving them.
//!
//! The folds are evaluated on small values, formulas that hold of all samples are guessed, and the
//! largest subset that one step of structural induction proves is kept. Only definitions and proved
//! facts go into a proof, so a fact holds whatever is asserted, and of folds that do not terminate too.

mod features;
mod guess;
mod induction;
mod ladder;
mod linear;
mod portable;
mod samples;

use bough_term::{FunctionId, TermId, Terms};
use bough_theory::Context;
use rustc_hash::FxHashSet;

use crate::folds::{Product, Symbolic};
use bough_recursion::free_calls_in;
use features::Features;
pub(crate) use features::measure_of;
pub(crate) use portable::Portable;

/// The ticks that the first stage may take. Each later one may take twice as many.
const FIRST_BUDGET: u64 = 4_000_000;
/// With more facts than this, those that the others imply are dropped.
const FEW_FACTS: usize = 24;

/// How hard to look. Each stage starts from the facts of those before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Stage {
    #[default]
    None,
    /// Bounds, equations and implications, under one Boolean guard.
    Simple,
    /// A bound on one measure for each value of another.
    Ladders,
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
}

impl Fact {
    fn new(terms: &Terms, product: &Product, formula: TermId) -> Option<Self> {
        let parts = terms.subterms(&[formula], |part| terms.has_variable(part));
        let subject = product.subjects.iter().copied().find(|subject| parts.contains(subject))?;
        let parameters = product
            .parameters
            .iter()
            .copied()
            .filter(|parameter| parts.contains(parameter))
            .collect();
        let calls: Vec<TermId> = parts
            .into_iter()
            .filter(|&part| product.subject_in(terms, part) == Some(subject))
            .collect();
        (!calls.is_empty()).then_some(Self { formula, subject, parameters, calls })
    }

    /// Appends the instances for a call of one of its folds. With no element, those in which the call
    /// gives every parameter a value; with one, those in which it leaves just one parameter to that.
    pub(crate) fn instantiate(
        &self,
        terms: &mut Terms,
        call: TermId,
        element: Option<TermId>,
        instances: &mut Vec<TermId>,
    ) {
        for &pattern in &self.calls {
            if terms.op(pattern) != terms.op(call) {
                continue;
            }
            let (mut variables, mut values) = (terms.arg_list(pattern), terms.arg_list(call));
            variables.extend(
                self.parameters
                    .iter()
                    .copied()
                    .filter(|parameter| !terms.args(pattern).contains(parameter)),
            );
            values.extend(element);
            if variables
                .iter()
                .map(|&variable| terms.sort(variable))
                .eq(values.iter().map(|&value| terms.sort(value)))
            {
                instances.push(terms.instantiate(self.formula, &variables, &values));
            }
        }
    }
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
        let next = [Stage::Simple, Stage::Ladders, Stage::Rich]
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
        let mut symbolic = Symbolic::new(cx);
        if stage == Stage::Ladders {
            return ladder::climb_all(cx, self, &mut symbolic);
        }
        let is_rich = stage >= Stage::Rich;
        let features: Vec<Features> = self
            .product
            .subjects
            .iter()
            .map(|&subject| Features::new(cx.terms, &self.product, &mut symbolic, subject, is_rich))
            .collect();
        let mut guesses = Vec::new();
        for (features, table) in
            features.iter().zip(samples::collect(cx.terms, &self.product, &features, stage))
        {
            guesses.extend(guess::guess(cx.terms, features, &table, stage, &self.failed));
        }
        let mut seen: FxHashSet<TermId> = self.facts.iter().map(|fact| fact.formula).collect();
        guesses.retain(|&guess| seen.insert(guess));
        let guesses: Vec<Fact> = guesses
            .into_iter()
            .filter_map(|guess| Fact::new(cx.terms, &self.product, guess))
            .collect();
        self.failed.extend(guesses.iter().map(|guess| guess.formula));
        let known = self.facts.len();
        let proved = induction::provable(cx, self, &mut symbolic, guesses);
        proved.iter().for_each(|fact| _ = self.failed.remove(&fact.formula));
        self.facts.extend(proved);
        if self.facts.len() > FEW_FACTS {
            self.drop_implied(cx, known);
        }
    }

    /// Drops the facts from position `first` on that the others imply, the latest first.
    pub(crate) fn drop_implied(&mut self, cx: &mut Context, first: usize) {
        let keep = induction::independent(cx, self, first);
        let mut keep = keep.into_iter();
        self.facts.retain(|_| keep.next().unwrap_or(true));
    }

    /// The facts' instances for the calls in these terms, and for these elements.
    pub(crate) fn instances_in(
        &self,
        terms: &mut Terms,
        roots: &[TermId],
        elements: &[TermId],
    ) -> Vec<TermId> {
        let calls = free_calls_in(terms, roots);
        let mut instances: Vec<TermId> =
            self.facts.iter().flat_map(|fact| instances(terms, fact, &calls, elements)).collect();
        instances.sort_unstable();
        instances.dedup();
        instances
    }
}

fn instances(terms: &mut Terms, fact: &Fact, calls: &[TermId], elements: &[TermId]) -> Vec<TermId> {
    let mut instances = Vec::new();
    for &call in calls {
        for element in elements.iter().copied().map(Some).chain([None]) {
            fact.instantiate(terms, call, element, &mut instances);
        }
    }
    instances.sort_unstable();
    instances.dedup();
    instances
}
