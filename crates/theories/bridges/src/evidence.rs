//! What the proofs of the lemmas need. Where a lemma rests on an induction that the solver need not do, this
//! records one for the proof to carry out.

use std::sync::Arc;

use bough_infer::{Claim, Scheme, Tactic};
use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::{Bridge, Op, SortId, TermId, Terms};
use bough_theory::{
    Descent, Hypothesis, Induction, InnerSolver, Premise, ProvedCase, ProvedClaim, Rule, Theorem,
};

use crate::source::{Source, in_halves};

/// The tactic of an induction that is only recorded.
struct Unsolved;

impl Tactic for Unsolved {
    fn solver(&mut self, _step: usize) -> &mut dyn InnerSolver {
        unreachable!("a record asks no solver")
    }
}

/// That under a condition a container is some parts joined, and the bridge's equations for those joins.
pub(crate) fn split(
    terms: &mut Terms,
    bridge: Bridge,
    (condition, whole): (TermId, TermId),
    parts: Vec<TermId>,
) -> Vec<Premise> {
    let source = Source::of_argument(terms, whole);
    let mut premises: Vec<Premise> = Vec::new();
    let unit = parts.iter().find(|&&part| terms.collection_op(part) == Some(Operator::Single));
    premises.extend(unit.map(|&unit| Premise::Mention(bridge.apply(terms, unit))));
    let joined = in_halves(parts, |a, b| {
        let joined = source.join(terms, a, b);
        premises.push(Premise::Mention(bridge.apply(terms, joined)));
        joined
    });
    let equation = terms.eq(whole, joined.unwrap_or(whole));
    premises.push(Premise::Valid(Rule::BridgesCut, terms.implies(condition, equation)));
    premises
}

/// The theorem that a formula holds of every container, by induction on its size.
pub(crate) fn of_all_containers(
    terms: &mut Terms,
    subject: TermId,
    formula: TermId,
) -> Option<Theorem> {
    let source = Source::of_argument(terms, subject);
    let scheme = Scheme::on_container(terms, subject, &source);
    let claims = [(Claim { subject, formula }, vec![0])];
    scheme.record(terms, &mut Unsolved, &claims, |_, _| Vec::new()).pop()
}

/// That `witness` is an element which `says` holds of, unless the container needs none. `says` gives both formulas
/// for a container and an element.
pub(crate) fn origin(
    terms: &mut Terms,
    [container, witness]: [TermId; 2],
    says: impl Fn(&mut Terms, TermId, TermId) -> [TermId; 2],
) -> Vec<Premise> {
    let [subject, element] =
        [container, witness].map(|it| terms.fresh_variable("x", terms.sort(it)));
    let [is_needless, found] = says(terms, subject, element);
    let exists = terms.mk(Op::Exists(1), SortId::BOOL, &[element, found]);
    let (claim, instance) =
        (terms.or(&[is_needless, exists]), terms.instantiate(exists, &[subject], &[container]));
    let theorem = of_all_containers(terms, subject, claim)
        .map(|it| Premise::Theorem(it, vec![(subject, container)]));
    theorem.into_iter().chain([Premise::Witnesses(instance, vec![witness])]).collect()
}

/// A lemma about `count` copies of an element, by induction on that count. It may single out some numerals.
pub(crate) fn copies(
    terms: &mut Terms,
    lemma: TermId,
    [element, count]: [TermId; 2],
    numerals: &[TermId],
) -> Vec<Premise> {
    let (variable, n) =
        (terms.fresh_variable("n", SortId::INT), terms.fresh_constant("n", SortId::INT));
    let formula = terms.replace(lemma, [(count, variable)].into_iter().collect());
    let (zero, one) = (terms.int(0), terms.int(1));
    let (fewer, guard) = (terms.minus(n, one), terms.lt(zero, n));
    let [all, first, rest] =
        [n, one, fewer].map(|it| terms.collection(Operator::Single, &[element, it]));
    let source = Source::of_argument(terms, all);
    let mut cases =
        vec![(terms.not(guard), source.empty(terms)), (guard, source.join(terms, first, rest))];
    for &numeral in numerals {
        cases.push((terms.eq(n, numeral), terms.collection(Operator::Single, &[element, numeral])));
    }
    let valid = |(condition, form)| {
        let equation = terms.eq(all, form);
        Premise::Valid(Rule::BridgesCopies, terms.implies(condition, equation))
    };
    let descent = Descent::Measure(variable);
    let case = ProvedCase {
        descent,
        values: vec![n],
        parts: Vec::new(),
        condition: TermId::TRUE,
        facts: Vec::new(),
        hypotheses: vec![Hypothesis { claim: 0, guard, values: vec![fewer] }],
        premises: cases.into_iter().map(valid).collect(),
    };
    let claims = vec![ProvedClaim { formula, descent, uses: vec![0] }];
    let induction = Arc::new(Induction { variables: vec![variable], claims, cases: vec![case] });
    vec![Premise::Theorem(Theorem { induction, claim: 0 }, vec![(variable, count)])]
}
