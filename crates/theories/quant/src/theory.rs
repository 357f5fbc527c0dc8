//! The theory's part in the search.

use bough_term::{Op, Statistics, TermId};
use bough_theory::{
    Cause, Context, Knob, Lemma, Model, ModelBuilder, Premise, Rule, ScopedSet, ScopedVec, Share,
    Technique, Theory, scoped,
};
use rustc_hash::FxHashSet;

use crate::axiom::{Axiom, Derivation, axioms_of, claim_of};
use crate::counterexample::generalise;
use crate::finder::{Exhausted, Finder};
use crate::instances::{Claim, Instances, Match};
use crate::macros::shape_model;
use crate::mbqi::{Checker, Verdict};
use crate::status::Status;
use crate::turns::Turns;

/// An instance that no proper pattern asks for counts as this many generations older.
const FALLBACK_PENALTY: u32 = 3;
/// Enumeration can always find another term, so it ends here.
const MAX_HORIZON: u32 = 500;
/// How many such instances with new terms a round takes, at the first level of effort.
const OPEN_GUESSES: usize = 12;
/// MBQI ends after this many claims have failed.
const FAILURES_AT_ONCE: usize = 16;

#[derive(Default)]
pub(crate) struct Quantifiers {
    registered: ScopedVec<TermId>,
    /// The quantifiers that have had their axioms, or their witnesses, with which of the two.
    treated: ScopedSet<(TermId, bool)>,
    axioms: ScopedVec<Axiom>,
    witnesses: ScopedVec<(TermId, Vec<TermId>)>,
    instances: Instances,
    exhausted: Exhausted,
    turns: Turns,
    /// The relevant universal claims at the last final check, and the matches that it put off.
    active: Vec<TermId>,
    deferred: Vec<Match>,
    /// The claims that MBQI has found false since.
    counterexamples: Vec<Counterexample>,
    model_checks: u64,
}

scoped!(Quantifiers {
    follows: registered, treated, axioms, witnesses, instances;
    resets: exhausted, active, deferred, counterexamples;
    keeps: turns, model_checks
});

/// Values at which a universal claim is false in the candidate model.
struct Counterexample {
    quantifier: TermId,
    values: Vec<TermId>,
    /// Terms that have those values, and should refute the claim in other models too.
    general: Vec<TermId>,
}

impl Quantifiers {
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
        let why = cx.because(Rule::QuantSkolemize, |_| {
            vec![Premise::Witnesses(quantifier, constants.clone())]
        });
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

    fn finder<'a>(&'a self, cx: &Context) -> Finder<'a> {
        let active: FxHashSet<TermId> = self.active.iter().copied().collect();
        let axioms =
            self.axioms.iter().enumerate().filter(|entry| active.contains(&entry.1.quantifier));
        Finder::new(cx, &self.instances, axioms.collect(), self.turns.effort())
    }

    /// Adds the best matches, or leaves them until there is a candidate model.
    fn instantiate(&mut self, cx: &mut Context) {
        let mut exhausted = std::mem::take(&mut self.exhausted);
        let mut matches = self.finder(cx).by_patterns(cx, &mut exhausted);
        self.exhausted = exhausted;
        let now = cx.terms.meter().ticks();
        match (self.turns.is_overdue(now), self.turns.is_waiting()) {
            (true, true) => self.turns.widen(now),
            (true, false) => self.turns.wait(now),
            _ => {}
        }
        let horizon = if self.turns.is_waiting() { 1 } else { self.turns.horizon() };
        self.deferred = matches.extract_if(.., |found| found.cost() > horizon).collect();
        if !self.instances.use_matches(cx, &self.axioms, matches) && !self.deferred.is_empty() {
            self.turns.wait(now);
        }
    }

    /// Enumerative instantiation: the matches of fallback triggers, and tuples of the terms at hand.
    fn enumerate(&self, cx: &Context) -> Vec<Match> {
        let mut finder = self.finder(cx);
        let mut found = finder.by_fallback_triggers(cx);
        found.extend(finder.by_enumeration(cx));
        found.iter_mut().for_each(|found| found.generation += FALLBACK_PENALTY);
        found.sort_by_key(Match::cost);
        let certain = found.partition_point(|found| found.status < Status::Open);
        found.truncate(certain + OPEN_GUESSES * self.turns.effort() as usize);
        found
    }

    /// A technique runs when its share is due, or when E-matching has nothing left.
    fn has_turn(&self, cx: &Context, technique: Technique, share: Share) -> bool {
        cx.allows(technique)
            && !self.active.is_empty()
            && (self.deferred.is_empty() || cx.credit(share) > 0)
    }

    /// Model-based quantifier instantiation: certifies each claim that holds in the candidate model, and notes
    /// a counterexample to each that does not.
    fn check_model(&mut self, cx: &mut Context, model: &mut Model) {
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
            let verdict = checker.check(
                cx,
                model,
                quantifier,
                cx.knob(Knob::MbqiCheck) * (1 + self.model_checks),
            );
            if let Verdict::Fails(values) = &verdict
                && let Some(general) = generalise(cx, &mut checker, model, quantifier, values)
            {
                self.counterexamples.push(Counterexample {
                    quantifier,
                    values: values.clone(),
                    general,
                });
            }
            match verdict {
                Verdict::Holds(counterexample) => {
                    // A new term would change the course of the search, so it is made only if it is needed.
                    let is_checked = cx.settings().checks_proofs;
                    let refuted =
                        if is_checked { cx.terms.and(&counterexample) } else { TermId::FALSE };
                    model.certify(
                        quantifier,
                        matches!(cx.terms.op(quantifier), Op::Forall(_)),
                        refuted,
                    )
                }
                _ => failures += 1,
            }
            if failures == FAILURES_AT_ONCE || cx.terms.meter().poll().is_err() {
                break;
            }
        }
    }
}

impl Theory for Quantifiers {
    fn register(&mut self, cx: &mut Context, term: TermId) -> bool {
        let is_quantifier = cx.terms.op(term).is_quantifier();
        if is_quantifier {
            cx.require_relevancy();
            self.registered.push(term);
        }
        is_quantifier
    }

    fn final_check(&mut self, cx: &mut Context) {
        self.active.clear();
        self.deferred.clear();
        self.counterexamples.clear();
        let mut added = false;
        for at in 0..self.registered.len() {
            let quantifier = self.registered[at];
            let (Some(truth), true) = (cx.truth(quantifier), cx.is_relevant(quantifier)) else {
                continue;
            };
            let is_universal = truth == matches!(cx.terms.op(quantifier), Op::Forall(_));
            if is_universal {
                self.active.push(quantifier);
            }
            if self.treated.insert((quantifier, is_universal)) {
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
        if cx.allows(Technique::EMatching) {
            cx.run(Technique::EMatching, None, |cx| self.instantiate(cx));
        }
    }

    fn start_query(&mut self, cx: &mut Context) {
        self.turns = Turns::start(cx.terms.meter().ticks());
        self.model_checks = 0;
    }

    fn statistics(&self, statistics: &mut Statistics) {
        statistics.add("quant.instances", self.instances.count);
        statistics.add("quant.model-checks", self.model_checks);
    }
}

impl ModelBuilder for Quantifiers {
    fn complete_model(&mut self, cx: &mut Context, model: &mut Model) {
        self.witnesses
            .iter()
            .for_each(|(quantifier, constants)| model.add_witness(*quantifier, constants.clone()));

        if self.has_turn(cx, Technique::Mbqi, Share::Mbqi)
            && self.model_checks < cx.knob(Knob::MbqiModels)
        {
            cx.run(Technique::Mbqi, Some(Share::Mbqi), |cx| self.check_model(cx, model));
        }
    }

    fn refine(&mut self, cx: &mut Context, _model: &mut Model) {
        let is_idle = self.deferred.is_empty() && self.counterexamples.is_empty();
        if self.has_turn(cx, Technique::Enumeration, Share::Enumeration)
            && (is_idle || cx.credit(Share::Enumeration) > 0)
            && self.turns.horizon() < MAX_HORIZON
        {
            let found =
                cx.run(Technique::Enumeration, Some(Share::Enumeration), |cx| self.enumerate(cx));
            self.deferred.extend(found);
        }
        for Counterexample { quantifier, values, general } in
            std::mem::take(&mut self.counterexamples)
        {
            let (variables, body) = claim_of(cx.terms, quantifier);
            let claim = Claim {
                quantifier,
                variables: &variables,
                body,
                derivation: &Derivation::default(),
            };
            let generation =
                2 + general.iter().map(|&term| self.instances.generation(term)).max().unwrap_or(0);
            if !self.instances.add(cx, claim, &general, generation)
                && !values.iter().any(|&value| cx.terms.mentions_element(value))
                && let Ok(values) = values
                    .iter()
                    .map(|&value| cx.terms.express(value))
                    .collect::<Result<Vec<_>, _>>()
            {
                self.instances.add(cx, claim, &values, generation);
            }
        }
        self.turns.widen(cx.terms.meter().ticks());
        self.instances.use_matches(cx, &self.axioms, std::mem::take(&mut self.deferred));
        if !self.active.is_empty() {
            cx.give_up(Cause::Quantifiers, "quantifiers");
        }
    }
}
