//! The rules for the elements that terms name.
//!
//! An element is absent from a collection unless an amount says that it is there. Every operator but a
//! universe or a range gives nothing from nothing, so its rule is needed only for the elements that
//! are present in its result or in an argument.

use bough_lang_collections::pointwise::{amount_in, at_most};
use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::{Op, TermId};
use bough_theory::{Context, Lemma, Node, Premise, Rule};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::registry::{Once, Registry, Snapshot, class_of};

/// The lemmas that a term has from the start.
pub(crate) fn introduce(
    cx: &mut Context,
    registry: &mut Registry,
    term: TermId,
    operator: Operator,
) {
    match operator {
        Operator::Single => {
            instantiate(cx, registry, cx.terms.arg(term, 0), term);
        }
        Operator::Amount if cx.terms.sort(term).is_numeric() => {
            let (zero, present) = (cx.terms.int(0), cx.terms.is_present(term));
            let (natural, absent) = (cx.terms.le(zero, term), cx.terms.not(present));
            cx.lemma(Lemma::new(Rule::CollectionsCount, &[natural]).passive());
            cx.lemma(Lemma::new(Rule::CollectionsSplit, &[absent, present]).about(term));
        }
        Operator::Choose => {
            let collection = cx.terms.arg(term, 0);
            let empty = cx.terms.mk_collection(Operator::Empty, cx.terms.sort(collection), &[]);
            let amount = cx.terms.amount(term, collection);
            let conclusions = [cx.terms.is_present(amount), cx.terms.eq(collection, empty)];
            cx.lemma(Lemma::new(Rule::CollectionsChoose, &conclusions).about(term));
        }
        _ => {}
    }
}

/// Names an element for each false equality or inclusion. Says whether any was new.
pub(crate) fn add_witnesses(
    cx: &mut Context,
    registry: &mut Registry,
    snapshot: &Snapshot,
) -> bool {
    let mut added = false;
    for &atom in snapshot.denied.iter().filter(|&&atom| registry.done.insert(Once::Witness(atom))) {
        let terms = &mut *cx.terms;
        let (a, b) = (terms.arg(atom, 0), terms.arg(atom, 1));
        let witness = terms.fresh_constant("differs", terms.sort_params(terms.sort(a))[0]);
        let (in_a, in_b) = (terms.amount(witness, a), terms.amount(witness, b));
        let agrees = if terms.op(atom) == Op::Eq {
            terms.eq(in_a, in_b)
        } else {
            at_most(terms, in_a, in_b)
        };
        let differs = terms.not(agrees);
        let why = cx.because(Rule::CollectionsExtensionality, |_| {
            vec![Premise::Witnesses(atom, vec![witness])]
        });
        cx.lemma(Lemma::new(why, &[atom, differs]).about(atom));
        added = true;
    }
    added
}

/// Adds the rules that the present elements need. Says whether any was new.
pub(crate) fn saturate(cx: &mut Context, registry: &mut Registry, snapshot: &Snapshot) -> bool {
    // For each class of collections, the terms and inclusions whose rule an element of it sets off.
    let mut rules: FxHashMap<Node, Vec<TermId>> = FxHashMap::default();
    let mut unconditional = Vec::new();
    for &(term, operator) in &snapshot.builders {
        let args = if operator.combines() { cx.terms.args(term) } else { &[] };
        args.iter()
            .chain([&term])
            .for_each(|&side| rules.entry(class_of(cx, side)).or_default().push(term));
        if matches!(operator, Operator::Universe | Operator::Range) {
            unconditional.push(term);
        }
    }
    for &inclusion in &snapshot.inclusions {
        rules.entry(class_of(cx, cx.terms.arg(inclusion, 0))).or_default().push(inclusion);
    }
    let instances = registry.done.iter().filter_map(|&once| {
        if let Once::Pointwise(subject, element) = once { Some((subject, element)) } else { None }
    });
    let mut covered: FxHashSet<(TermId, Node)> =
        instances.map(|(subject, element)| (subject, class_of(cx, element))).collect();
    let mut added = false;
    for &(amount, is_positive) in &snapshot.amounts {
        let (element, collection) = (cx.terms.arg(amount, 0), cx.terms.arg(amount, 1));
        let mut subjects = unconditional.clone();
        subjects.retain(|&term| cx.terms.sort(term) == cx.terms.sort(collection));
        if is_positive {
            subjects.extend(rules.get(&class_of(cx, collection)).into_iter().flatten());
        }
        while let Some(subject) = subjects.pop() {
            if cx.terms.meter().spend(2).is_err() {
                return true;
            }
            if covered.insert((subject, class_of(cx, element)))
                && instantiate(cx, registry, element, subject)
            {
                added = true;
                // A round of search for each level of a deep term would cost more than these rules do.
                let operator = |term: TermId| cx.terms.collection_op(term);
                let is_built = |part: &&TermId| operator(**part).is_some_and(Operator::builds);
                if operator(subject) != Some(Operator::Single) {
                    subjects.extend(cx.terms.args(subject).iter().filter(is_built));
                }
            }
        }
    }
    added
}

fn instantiate(
    cx: &mut Context,
    registry: &mut Registry,
    element: TermId,
    subject: TermId,
) -> bool {
    if !registry.done.insert(Once::Pointwise(subject, element)) {
        return false;
    }
    let terms = &mut *cx.terms;
    let lemma = if let Some(meaning) = amount_in(terms, element, subject) {
        let amount = terms.amount(element, subject);
        Lemma::new(Rule::CollectionsPointwise, &[terms.eq(amount, meaning)])
    } else {
        let [inner, outer] = [0, 1].map(|side| terms.amount(element, terms.arg(subject, side)));
        Lemma::new(Rule::CollectionsInclusion, &[terms.not(subject), at_most(terms, inner, outer)])
    };
    cx.lemma(lemma.about(subject));
    true
}
