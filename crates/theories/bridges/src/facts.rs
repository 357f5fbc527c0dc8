//! Facts that tie the bridges on one container to each other and to its size.
//!
//! They are guessed from samples, and proved together by induction: of the empty container, and of one
//! with a further element in front. They stand in for the range constraints of the paper.

use bough_infer::{Container, Scheme, Tactic, drop_implied};
use bough_lang_collections::{CollectionTerms, Operator as Set};
use bough_lang_sequences::{Operator as Seq, SequenceTerms};
use bough_term::{Bridge, SortId, TermId, Terms};
use bough_theory::{Context, Node, Premise};

use crate::conjectures::{Alternatives, conjecture};
use crate::evidence::of_all_containers;
use crate::observe::{Usage, constants, observations, samples};
use crate::prover::{Encoder, QUERY_BUDGET, Theorems, strongest};
use crate::source::{Kind, Source};

const INDUCTION_BUDGET: u64 = 30_000_000;

pub(crate) struct Facts {
    /// The bridges, and the number of folds, that were in use when the facts were found.
    pub(crate) usage: Usage,
    pub(crate) folds: usize,
    /// The variable that stands for any value.
    subject: TermId,
    /// Each fact, and its [`images`].
    proved: Vec<(TermId, Vec<TermId>)>,
    theorems: Theorems,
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
        (formulas, theorems): (Vec<TermId>, Option<Theorems>),
        usage: Usage,
        folds: usize,
    ) -> Self {
        let labelled = formulas.into_iter().map(|fact| (fact, images(terms, subject, fact)));
        let proved = labelled.filter(|fact| !fact.1.is_empty()).collect();
        Self { usage, folds, subject, proved, theorems: theorems.unwrap_or_default() }
    }

    pub(crate) fn infer(cx: &mut Context, source: Source, usage: Usage) -> Self {
        let (mut encoder, terms) =
            (Encoder::new(cx.inner_solver(), None, cx.wants_proofs()), &mut *cx.terms);
        let subject = terms.fresh_variable("container", source.sort);
        let (seen, constants) =
            (observations(terms, subject, &usage), constants(terms, &usage.bridges));
        let samples = samples(terms, source, &constants);
        let guesses = conjecture(terms, subject, &seen, &samples, &constants);
        let scheme = Scheme::on_container(terms, subject, &source);
        let [base, step] = scheme.steps() else { unreachable!("a container has two cases") };
        let (rest, count) = (step.leaves()[1], terms.fresh_constant("size", SortId::INT));
        let (size, zero, one) = (source.size(terms, subject), terms.int(0), terms.int(1));
        encoder.sizes.insert(base.at(terms, size), zero);
        encoder.sizes.insert(terms.instantiate(size, &[subject], &[rest]), count);
        encoder.sizes.insert(step.at(terms, size), terms.sum(SortId::INT, &[count, one]));
        let is_natural = terms.le(zero, count);
        encoder.solver.assert(terms, is_natural);
        let mut formulas = prove(terms, &scheme, &mut encoder, subject, rest, &guesses);
        for bridge in &usage.bridges {
            if terms.sort(bridge.source) == source.sort {
                let image = bridge.apply(terms, subject);
                let cases = [terms.lt(zero, size), terms.eq(image, bridge.empty)];
                let formula = terms.or(&cases);
                formulas.push(formula);
                if let Some(theorems) = &mut encoder.theorems {
                    theorems
                        .extend(of_all_containers(terms, subject, formula).map(|it| (formula, it)));
                }
            }
        }
        Self::new(terms, subject, (formulas, encoder.theorems), usage, 0)
    }

    /// The facts about a term that bring no new image, so that they cannot set each other off. Each
    /// comes with its theorem, if that was recorded.
    pub(crate) fn about(&self, cx: &mut Context, term: TermId) -> Vec<(TermId, Vec<Premise>)> {
        let Some(node) = cx.node(term) else { return Vec::new() };
        let _ = cx.terms.meter().spend(8 * self.proved.len() as u64);
        let mut facts = Vec::new();
        for (fact, images) in &self.proved {
            if images.iter().all(|&image| is_in_use(cx, image, node)) {
                let instance = |it: &bough_theory::Theorem| {
                    Premise::Theorem(it.clone(), vec![(self.subject, term)])
                };
                let premises = self.theorems.get(fact).map(instance).into_iter().collect();
                facts.push((cx.terms.instantiate(*fact, &[self.subject], &[term]), premises));
            }
        }
        facts
    }
}

impl Container for Source {
    fn element(&self) -> SortId {
        self.element
    }

    fn empty(&self, terms: &mut Terms) -> TermId {
        Source::empty(*self, terms)
    }

    fn insert(&self, terms: &mut Terms, element: TermId, rest: TermId) -> TermId {
        let unit = self.unit(terms, element);
        self.join(terms, unit, rest)
    }

    fn grows(&self, terms: &mut Terms, element: TermId, rest: TermId) -> TermId {
        if self.kind != Kind::Set {
            return TermId::TRUE;
        }
        let is_old = self.holds(terms, rest, element);
        terms.not(is_old)
    }

    fn size_and_parts(&self, terms: &mut Terms, whole: TermId) -> [TermId; 3] {
        let size = self.size(terms, whole);
        if self.kind == Kind::Seq {
            let (zero, one) = (terms.int(0), terms.int(1));
            let rest = terms.mk_seq(Seq::Extract, &[whole, one, size]);
            return [size, terms.mk_seq(Seq::Nth, &[whole, zero]), rest];
        }
        let first = terms.collection(Set::Choose, &[whole]);
        let unit = self.unit(terms, first);
        [size, first, self.minus(terms, whole, unit)]
    }
}

/// The guesses that the scheme proves, without those that follow from others which need no further image.
/// They are compared at `arbitrary`, a constant of the subject's sort.
pub(crate) fn prove(
    terms: &mut Terms,
    scheme: &Scheme,
    encoder: &mut Encoder,
    subject: TermId,
    arbitrary: TermId,
    guesses: &[Alternatives],
) -> Vec<TermId> {
    let meter = terms.meter().clone();
    let mut theorems = encoder.theorems.take();
    let mut facts = meter.with_budget(INDUCTION_BUDGET, || {
        strongest(terms, scheme, encoder, subject, guesses, theorems.as_mut())
    });
    encoder.theorems = theorems;
    let (mut formulas, mut needs) = (Vec::new(), Vec::new());
    for &fact in &facts {
        let closed = terms.instantiate(fact, &[subject], &[arbitrary]);
        formulas.push(encoder.encode(terms, closed));
        needs.push(images(terms, subject, fact));
    }
    let may_use =
        |_: &[_], at: usize, other: usize| needs[other].iter().all(|it| needs[at].contains(it));
    drop_implied(terms, encoder.solver.as_mut(), &mut facts, &formulas, QUERY_BUDGET, may_use);
    facts
}
