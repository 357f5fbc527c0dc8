//! The theory's part in the search.
//!
//! Young matches are used at once. When only older ones are left, the candidate model is checked first,
//! so that a pattern that feeds itself does not hide a model, or a counterexample that no pattern finds.

use bough_term::{Op, Statistics, TermId, Terms};
use bough_theory::{Context, Evidence, Justification, Lemma, Model, Recipe, Settings, Theory};
use rustc_hash::FxHashSet;

use crate::axiom::{Axiom, axioms_of, claim_of};
use crate::check::{Checker, Verdict};
use crate::instances::{Instances, Match};
use crate::macros::shape_model;
use crate::project::Projector;

/// Matches up to this generation never wait for a model check.
const EAGER_GENERATION: u32 = 3;
const CHECK_BUDGET: u64 = 300_000;
/// A model check ends after this many claims have failed.
const FAILURES_AT_ONCE: usize = 16;
const MAX_MODEL_CHECKS: u64 = 2000;
/// Each alternation of quantifiers takes one more solver inside the last.
const MAX_NESTING: u32 = 6;

#[derive(Default)]
pub(crate) struct Quantifiers {
    nesting: u32,
    registered: Vec<TermId>,
    /// The quantifiers that have had their axioms, or their witnesses, with which of the two.
    treated: FxHashSet<(TermId, bool)>,
    treated_in_order: Vec<(TermId, bool)>,
    axioms: Vec<Axiom>,
    witnesses: Vec<(TermId, Vec<TermId>)>,
    instances: Instances,
    /// The relevant universal claims at the last final check, and the matches that it put off.
    active: Vec<TermId>,
    deferred: Vec<Match>,
    /// The claims that the last model check found false, each with terms that show it.
    counterexamples: Vec<(TermId, Vec<TermId>)>,
    model_checks: u64,
    scopes: Vec<[usize; 4]>,
}

impl Quantifiers {
    pub(crate) fn new(settings: &Settings) -> Self {
        Self { nesting: settings.nesting, ..Self::default() }
    }

    fn skolemize(&mut self, cx: &mut Context, quantifier: TermId) {
        let (variables, claim) = claim_of(cx.terms, quantifier);
        let constants: Vec<TermId> = variables
            .iter()
            .map(|&variable| cx.terms.fresh_constant("witness", cx.terms.sort(variable)))
            .collect();
        let instance = cx.terms.instantiate(claim, &variables, &constants);
        let fails = cx.terms.not(instance);
        let fails = cx.rewrite(fails);
        let universal = if let Op::Forall(_) = cx.terms.op(quantifier) {
            quantifier
        } else {
            cx.terms.not(quantifier)
        };
        self.instances.date(cx, fails, self.instances.generation(quantifier));
        let why = Justification {
            rule: "quant.skolemize",
            evidence: Evidence::Instance(constants.clone()),
        };
        cx.lemma(Lemma::new(why, &[universal, fails]).about(quantifier));
        self.witnesses.push((quantifier, constants));
    }

    fn add_axioms(&mut self, cx: &mut Context, quantifier: TermId) {
        for axiom in axioms_of(cx, quantifier) {
            let parts =
                cx.terms.subterms(&axiom.patterns.concat(), |part| cx.terms.has_variable(part));
            let ground: Vec<TermId> = parts
                .iter()
                .flat_map(|&part| cx.terms.args(part))
                .copied()
                .filter(|&arg| !cx.terms.has_variable(arg))
                .collect();
            ground.into_iter().for_each(|term| cx.introduce(term));
            self.axioms.push(axiom);
        }
    }

    /// Terms for a counterexample's values: bounds for the numbers where that keeps it one, else names.
    fn generalise(
        cx: &mut Context,
        checker: &mut Checker,
        model: &Model,
        quantifier: TermId,
        values: &[TermId],
    ) -> Option<Vec<TermId>> {
        let terms = &mut *cx.terms;
        let names: Vec<TermId> =
            values.iter().map(|&value| checker.name(terms, value)).collect::<Option<_>>()?;
        if !values.iter().any(|&value| terms.sort(value).is_numeric()) {
            return Some(names);
        }
        let ((variables, claim), mut model) = (claim_of(terms, quantifier), model.clone());
        let constants: Vec<TermId> = values
            .iter()
            .map(|&value| terms.fresh_constant("variable", terms.sort(value)))
            .collect();
        constants
            .iter()
            .zip(values)
            .for_each(|(&constant, &value)| model.set(terms, constant, value));
        let instance = terms.instantiate(claim, &variables, &constants);
        let instance = cx.rewrite(instance);
        let terms = &mut *cx.terms;
        let bounds = Projector { terms, model: &mut model }.project(instance, &constants);
        let named = || constants.iter().copied().zip(names.iter().copied()).collect();
        let general: Vec<TermId> = constants
            .iter()
            .map(|constant| terms.replace(*bounds.get(constant).unwrap_or(constant), named()))
            .collect();
        let instance = terms.instantiate(claim, &variables, &general);
        Some(if model.satisfies(terms, instance) == Ok(true) { names } else { general })
    }
}

impl Theory for Quantifiers {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let is_quantifier = cx.terms.op(term).is_quantifier();
        if is_quantifier {
            if self.registered.is_empty() {
                // Relevancy starts with a round.
                cx.new_round();
            }
            self.registered.push(term);
        }
        is_quantifier
    }

    fn needs_relevancy(&self) -> bool {
        !self.registered.is_empty()
    }

    fn final_check(&mut self, cx: &mut Context) {
        self.active.clear();
        self.deferred.clear();
        let mut added = false;
        for quantifier in self.registered.clone() {
            let Some(truth) = cx.truth(quantifier).filter(|_| cx.is_relevant(quantifier)) else {
                continue;
            };
            let is_universal = truth == matches!(cx.terms.op(quantifier), Op::Forall(_));
            self.active.extend(is_universal.then_some(quantifier));
            if self.treated.insert((quantifier, is_universal)) {
                self.treated_in_order.push((quantifier, is_universal));
                if is_universal {
                    self.add_axioms(cx, quantifier)
                } else {
                    self.skolemize(cx, quantifier)
                }
                added |= !is_universal;
            }
        }
        if added || self.active.is_empty() {
            return;
        }
        let active: FxHashSet<TermId> = self.active.iter().copied().collect();
        let mut matches =
            self.instances.find(cx, &self.axioms, |axiom| active.contains(&axiom.quantifier));
        let eager = matches.partition_point(|found| {
            found.generation <= EAGER_GENERATION + self.model_checks as u32
        });
        self.deferred = matches.split_off(eager);
        self.instances.use_matches(cx, &self.axioms, matches);
    }

    fn value(&mut self, cx: &mut Context, term: TermId) -> Recipe {
        Recipe::Value(cx.terms.default_value(cx.terms.sort(term)))
    }

    fn complete_model(&mut self, cx: &mut Context, model: &mut Model) {
        self.witnesses
            .iter()
            .for_each(|(quantifier, constants)| model.add_witness(*quantifier, constants.clone()));
        self.counterexamples.clear();
        if self.active.is_empty()
            || self.nesting >= MAX_NESTING
            || self.model_checks >= MAX_MODEL_CHECKS
        {
            return;
        }
        self.model_checks += 1;
        let active: FxHashSet<TermId> = self.active.iter().copied().collect();
        shape_model(
            cx,
            model,
            self.axioms.iter().filter(|axiom| active.contains(&axiom.quantifier)),
        );
        let mut checker =
            Checker::new(cx, model, &self.active, |term| self.instances.generation(term));
        // Each check starts further on, so that the first claims do not take up all of them.
        let start = (self.model_checks as usize - 1) * FAILURES_AT_ONCE % self.active.len();
        let mut failures = 0;
        for &quantifier in self.active[start..].iter().chain(&self.active[..start]) {
            let verdict =
                checker.check(cx, model, quantifier, CHECK_BUDGET * (1 + self.model_checks));
            if let Verdict::Fails(values) = &verdict {
                self.counterexamples.extend(
                    Self::generalise(cx, &mut checker, model, quantifier, values)
                        .map(|terms| (quantifier, terms)),
                );
            }
            match verdict {
                Verdict::Holds => {
                    model.certify(quantifier, matches!(cx.terms.op(quantifier), Op::Forall(_)))
                }
                _ => failures += 1,
            }
            if failures == FAILURES_AT_ONCE || cx.terms.meter().poll().is_err() {
                break;
            }
        }
    }

    fn refine(&mut self, cx: &mut Context, _model: &mut Model) {
        for (quantifier, values) in std::mem::take(&mut self.counterexamples) {
            let (variables, claim) = claim_of(cx.terms, quantifier);
            let generation =
                2 + values.iter().map(|&value| self.instances.generation(value)).max().unwrap_or(0);
            self.instances.add(cx, quantifier, (&variables, claim), &values, generation);
        }
        self.instances.use_matches(cx, &self.axioms, std::mem::take(&mut self.deferred));
        if !self.active.is_empty() {
            cx.give_up("quantifiers");
        }
    }

    fn start_query(&mut self, _cx: &mut Context) {
        self.model_checks = 0;
    }

    fn push(&mut self) {
        self.instances.push();
        self.scopes.push([
            self.registered.len(),
            self.treated_in_order.len(),
            self.axioms.len(),
            self.witnesses.len(),
        ]);
    }

    fn pop(&mut self, _terms: &Terms) {
        let Some([registered, treated, axioms, witnesses]) = self.scopes.pop() else { return };
        self.instances.pop();
        self.registered.truncate(registered);
        self.treated_in_order.drain(treated..).for_each(|entry| _ = self.treated.remove(&entry));
        self.axioms.truncate(axioms);
        self.witnesses.truncate(witnesses);
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("quant.instances", self.instances.count);
        statistics.add("quant.model-checks", self.model_checks);
    }
}
