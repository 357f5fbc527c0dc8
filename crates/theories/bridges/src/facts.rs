//! Facts that tie the bridges on one container to each other and to its size.
//!
//! They are guessed from samples, and proved together by induction: of the empty container, and of one
//! with a further element in front. They stand in for the range constraints of the paper.

use bough_term::{Bridge, Op, SortId, Substitution, TermId, Terms};
use bough_theory::Context;

use crate::conjectures::{conjecture, strongest};
use crate::observe::{constants, observations, samples};
use crate::prover::{Obligation, Prover};
use crate::source::{Kind, Source};

pub(crate) const INDUCTION_BUDGET: u64 = 30_000_000;

pub(crate) struct Facts {
    /// The bridges, and the number of folds, that were in use when the facts were found.
    pub(crate) basis: (Vec<Bridge>, usize),
    /// The constant that stands for any value.
    subject: TermId,
    /// Each fact, and the bridges or folds that it applies to the subject itself.
    proved: Vec<(TermId, Vec<Op>)>,
}

/// The bridges and folds that a formula applies to the subject itself.
fn applied_to(terms: &Terms, subject: TermId, formula: TermId) -> Vec<Op> {
    let calls = terms.subterms(&[formula], |part| terms.has_call(part)).into_iter();
    calls.filter(|&call| terms.args(call) == [subject]).map(|call| terms.op(call)).collect()
}

impl Facts {
    pub(crate) fn new(
        terms: &Terms,
        subject: TermId,
        formulas: Vec<TermId>,
        bridges: Vec<Bridge>,
        folds: usize,
    ) -> Self {
        let labelled = formulas.into_iter().map(|fact| (fact, applied_to(terms, subject, fact)));
        let proved = labelled.filter(|fact| !fact.1.is_empty()).collect();
        Self { basis: (bridges, folds), subject, proved }
    }

    pub(crate) fn infer(cx: &mut Context, source: Source, bridges: Vec<Bridge>) -> Self {
        let mut solver = cx.inner_solver();
        let (meter, terms) = (cx.terms.meter().clone(), &mut *cx.terms);
        let subject = terms.fresh_constant("container", source.sort);
        let (seen, constants) =
            (observations(terms, subject, &bridges), constants(terms, &bridges));
        let samples = samples(terms, source, &constants);
        let ladders = conjecture(terms, subject, &seen, &samples, &constants);
        let mut prover = Prover { terms, solver: &mut *solver };
        let mut formulas = strongest(&ladders, |all| {
            meter.with_budget(INDUCTION_BUDGET, || induct(&mut prover, source, subject, all))
        });
        let (size, zero) = (source.size(prover.terms, subject), prover.terms.int(0));
        drop_implied(&mut prover, subject, Some(size), &mut formulas);
        for bridge in &bridges {
            if terms.sort(bridge.source) == source.sort {
                let image = bridge.apply(terms, subject);
                let cases = [terms.lt(zero, size), terms.eq(image, bridge.empty)];
                formulas.push(terms.or(&cases));
            }
        }
        Self::new(terms, subject, formulas, bridges, 0)
    }

    /// The facts about a term that speak only of the bridges or folds that are applied to it.
    pub(crate) fn about(&self, terms: &mut Terms, term: TermId, applied: &[Op]) -> Vec<TermId> {
        let usable = self.proved.iter().filter(|fact| fact.1.iter().all(|op| applied.contains(op)));
        usable
            .map(|fact| terms.replace(fact.0, Substitution::from_iter([(self.subject, term)])))
            .collect()
    }
}

fn induct(prover: &mut Prover, source: Source, subject: TermId, formulas: &[TermId]) -> Vec<usize> {
    let terms = &mut *prover.terms;
    let (element, count) = (
        terms.fresh_constant("element", source.element),
        terms.fresh_constant("size", SortId::INT),
    );
    let (size, zero, one) = (source.size(terms, subject), terms.int(0), terms.int(1));
    let unit = source.unit(terms, element);
    let cases = [
        (source.empty(terms), zero),
        (subject, count),
        (source.join(terms, unit, subject), terms.sum(SortId::INT, &[count, one])),
    ];
    let mut given = vec![terms.le(zero, count)];
    if source.kind == Kind::Set {
        let is_old = source.holds(terms, subject, element);
        given.push(terms.not(is_old));
    }
    let mut images = Substitution::default();
    let obligation = |&formula: &TermId| {
        let [base, hypothesis, step] = cases.map(|(container, count)| {
            let case = prover
                .terms
                .replace(formula, Substitution::from_iter([(subject, container), (size, count)]));
            prover.generalise(case, &mut images)
        });
        Obligation { base, hypothesis, step }
    };
    let obligations: Vec<Obligation> = formulas.iter().map(obligation).collect();
    prover.inductive(&given, &obligations)
}

/// Leaves out each fact that follows from others which need no further bridge or fold, last first.
pub(crate) fn drop_implied(
    prover: &mut Prover,
    subject: TermId,
    size: Option<TermId>,
    formulas: &mut Vec<TermId>,
) {
    let terms = &mut *prover.terms;
    let (count, zero) = (terms.fresh_constant("size", SortId::INT), terms.int(0));
    let is_natural = terms.le(zero, count);
    let mut images = Substitution::default();
    let mut general: Vec<(TermId, Vec<Op>)> = Vec::new();
    for &formula in formulas.iter() {
        let counted =
            prover.terms.replace(formula, size.map(|size| (size, count)).into_iter().collect());
        general.push((
            prover.generalise(counted, &mut images),
            applied_to(prover.terms, subject, formula),
        ));
    }
    for at in (0..formulas.len()).rev() {
        let (goal, applied) = general.remove(at);
        let usable =
            general.iter().filter(|other| other.1.iter().all(|part| applied.contains(part)));
        let given: Vec<TermId> = usable.map(|other| other.0).chain([is_natural]).collect();
        if prover.proves(&given, goal) {
            formulas.remove(at);
        } else {
            general.insert(at, (goal, applied));
        }
    }
}
