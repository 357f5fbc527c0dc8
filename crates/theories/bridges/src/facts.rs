//! Facts that tie the bridges on one container to each other and to its size.
//!
//! They are guessed from samples, and proved together by induction: of the empty container, and of one
//! with a further element in front. They stand in for the range constraints of the paper.

use bough_term::{Bridge, SortId, Substitution, TermId, Terms};
use bough_theory::{Context, Node};

use crate::conjectures::{conjecture, strongest};
use crate::observe::{Usage, constants, observations, samples};
use crate::prover::{Obligation, Prover};
use crate::source::{Kind, Source};

pub(crate) const INDUCTION_BUDGET: u64 = 30_000_000;

pub(crate) struct Facts {
    /// The bridges, and the number of folds, that were in use when the facts were found.
    pub(crate) basis: (Usage, usize),
    /// The constant that stands for any value.
    subject: TermId,
    /// Each fact, and its [`images`].
    proved: Vec<(TermId, Vec<TermId>)>,
}

/// The applications of bridges and folds in a formula that lead down to the subject.
fn images(terms: &Terms, subject: TermId, formula: TermId) -> Vec<TermId> {
    let mut calls =
        terms.subterms(&[formula], |part| terms.has_call(part) && !terms.op(part).is_binder());
    calls.retain(|&call| {
        (Bridge::of(terms, call).is_some() || terms.callee(call).is_some())
            && chain(terms, call).last() == Some(&subject)
    });
    calls
}

/// A term, its one argument, the one argument of that, and so on. The cases of a bridge do not count.
fn chain(terms: &Terms, term: TermId) -> Vec<TermId> {
    let only = |&outer: &TermId| match *terms.args(outer) {
        [inner] => Some(inner),
        [container, ..] if Bridge::of(terms, outer).is_some() => Some(container),
        _ => None,
    };
    std::iter::successors(Some(term), only).collect()
}

/// Whether the search has a relevant term like `image`, with this node's class in the subject's place.
fn is_in_use(cx: &Context, image: TermId, node: Node) -> bool {
    let egraph = cx.egraph();
    let step = |node: Node, &link: &TermId| {
        egraph.class_parents(node).find(|&parent| {
            cx.terms.op(egraph.term(parent)) == cx.terms.op(link)
                && cx.is_relevant(egraph.term(parent))
        })
    };
    chain(cx.terms, image).iter().rev().skip(1).try_fold(node, step).is_some()
}

impl Facts {
    pub(crate) fn new(
        terms: &Terms,
        subject: TermId,
        formulas: Vec<TermId>,
        usage: Usage,
        folds: usize,
    ) -> Self {
        let labelled = formulas.into_iter().map(|fact| (fact, images(terms, subject, fact)));
        let proved = labelled.filter(|fact| !fact.1.is_empty()).collect();
        Self { basis: (usage, folds), subject, proved }
    }

    pub(crate) fn infer(cx: &mut Context, source: Source, usage: Usage) -> Self {
        let mut solver = cx.inner_solver();
        let (meter, terms) = (cx.terms.meter().clone(), &mut *cx.terms);
        let subject = terms.fresh_constant("container", source.sort);
        let (seen, constants) =
            (observations(terms, subject, &usage), constants(terms, &usage.bridges));
        let samples = samples(terms, source, &constants);
        let ladders = conjecture(terms, subject, &seen, &samples, &constants);
        let mut prover = Prover { terms, solver: &mut *solver };
        let mut formulas = strongest(&ladders, |all| {
            meter.with_budget(INDUCTION_BUDGET, || induct(&mut prover, source, subject, all))
        });
        let (size, zero) = (source.size(prover.terms, subject), prover.terms.int(0));
        drop_implied(&mut prover, subject, Some(size), &mut formulas);
        for bridge in &usage.bridges {
            if terms.sort(bridge.source) == source.sort {
                let image = bridge.apply(terms, subject);
                let cases = [terms.lt(zero, size), terms.eq(image, bridge.empty)];
                formulas.push(terms.or(&cases));
            }
        }
        Self::new(terms, subject, formulas, usage, 0)
    }

    /// The facts about a term that bring no new image, so that they cannot set each other off.
    pub(crate) fn about(&self, cx: &mut Context, term: TermId) -> Vec<TermId> {
        let Some(node) = cx.node(term) else { return Vec::new() };
        let _ = cx.terms.meter().spend(8 * self.proved.len() as u64);
        let mut facts = Vec::new();
        for (fact, images) in &self.proved {
            if images.iter().all(|&image| is_in_use(cx, image, node)) {
                facts
                    .push(cx.terms.replace(*fact, Substitution::from_iter([(self.subject, term)])));
            }
        }
        facts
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
    let mut constants = Substitution::default();
    let obligation = |&formula: &TermId| {
        let [base, hypothesis, step] = cases.map(|(container, count)| {
            let case = prover
                .terms
                .replace(formula, Substitution::from_iter([(subject, container), (size, count)]));
            prover.generalise(case, &mut constants)
        });
        Obligation { base, hypothesis, step }
    };
    let obligations: Vec<Obligation> = formulas.iter().map(obligation).collect();
    prover.inductive(&given, &obligations)
}

/// Leaves out each fact that follows from others which need no further image, last first.
pub(crate) fn drop_implied(
    prover: &mut Prover,
    subject: TermId,
    size: Option<TermId>,
    formulas: &mut Vec<TermId>,
) {
    let terms = &mut *prover.terms;
    let (count, zero) = (terms.fresh_constant("size", SortId::INT), terms.int(0));
    let is_natural = terms.le(zero, count);
    let mut constants = Substitution::default();
    let mut general: Vec<(TermId, Vec<TermId>)> = Vec::new();
    for &formula in formulas.iter() {
        let counted =
            prover.terms.replace(formula, size.map(|size| (size, count)).into_iter().collect());
        general.push((
            prover.generalise(counted, &mut constants),
            images(prover.terms, subject, formula),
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
