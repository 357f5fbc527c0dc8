//! What the proofs of the lemmas need. Where a lemma rests on an induction that the solver need not do, this
//! records one for the proof to carry out.

use std::sync::Arc;

use bough_infer::{Claim, Container, Scheme, Tactic};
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
    let formula = terms.or(&[is_needless, exists]);
    let (source, whole) = (
        Source::of_argument(terms, container),
        terms.fresh_constant("whole", terms.sort(container)),
    );
    let ([size, ..], [_, first, rest]) =
        (source.size_and_parts(terms, subject), source.size_and_parts(terms, whole));
    let (empty, joined) = (source.empty(terms), source.insert(terms, first, rest));
    let forms = [terms.eq(whole, empty), terms.eq(whole, joined)];
    let [in_whole, in_rest, in_container] =
        [whole, rest, container].map(|it| terms.instantiate(exists, &[subject], &[it]));
    // The element is the first, or else the one that the rest has.
    let earlier = terms.fresh_constant("origin", source.element);
    let premises = vec![
        Premise::Valid(Rule::BridgesOrigin, terms.or(&forms)),
        Premise::Schema("witness", vec![in_rest], vec![earlier]),
        Premise::Schema("instance", vec![in_whole, first], Vec::new()),
        Premise::Schema("instance", vec![in_whole, earlier], Vec::new()),
    ];
    let hypothesis = Hypothesis { claim: 0, guard: terms.not(forms[0]), values: vec![rest] };
    let theorem = in_one_case(formula, [subject, size, whole], hypothesis, premises);
    vec![
        Premise::Theorem(theorem, vec![(subject, container)]),
        Premise::Witnesses(in_container, vec![witness]),
    ]
}

/// The theorem that a formula holds for each value of its variable, by induction on a measure. The hypothesis and
/// the premises are about `constant`, the counterexample.
fn in_one_case(
    formula: TermId,
    [variable, measure, constant]: [TermId; 3],
    hypothesis: Hypothesis,
    premises: Vec<Premise>,
) -> Theorem {
    let descent = Descent::Measure(measure);
    let case = ProvedCase {
        descent,
        values: vec![constant],
        parts: Vec::new(),
        condition: TermId::TRUE,
        facts: Vec::new(),
        hypotheses: vec![hypothesis],
        premises,
    };
    let claims = vec![ProvedClaim { formula, descent, uses: vec![0] }];
    Theorem {
        induction: Arc::new(Induction { variables: vec![variable], claims, cases: vec![case] }),
        claim: 0,
    }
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
    let premises = cases.into_iter().map(valid).collect();
    let hypothesis = Hypothesis { claim: 0, guard, values: vec![fewer] };
    let theorem = in_one_case(formula, [variable, variable, n], hypothesis, premises);
    vec![Premise::Theorem(theorem, vec![(variable, count)])]
}
