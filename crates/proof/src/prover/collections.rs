//! Sets and multisets in the plain prover: what each operator means for the elements that terms name.

use bough_check::axioms::collections::{
    AMOUNT, CHOOSE, EXTENSIONALITY, NATURAL_AMOUNT, NOT_SUBSET, SIZE, SUBSET,
};
use bough_check::axioms::sublists::SUFFIXES;
use bough_euf::Node;
use bough_lang_collections::{CollectionTerms, Operator};
use bough_lang_sublists::{ListTerms, Operator as List};
use bough_term::{Op, TermId, Terms};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Prover;

impl Prover<'_> {
    /// The applications of an operator that the prover has looked into.
    pub(super) fn collection_terms(&self, operator: Operator) -> Vec<TermId> {
        self.opened_where(|terms, it| terms.collection_op(it) == Some(operator))
    }

    pub(super) fn class(&self, term: TermId) -> Node {
        self.egraph.root(self.node(term))
    }
}

pub(super) fn define(prover: &mut Prover<'_>, term: TermId) {
    match prover.terms.collection_op(term) {
        Some(Operator::Amount) if prover.terms.sort(term).is_numeric() => {
            prover.axiom(NATURAL_AMOUNT, &prover.terms.arg_list(term));
        }
        Some(Operator::Card) => prover.axiom(SIZE, &prover.terms.arg_list(term)),
        _ => {}
    }
}

/// The collections that a term relates element by element.
fn related(terms: &Terms, term: TermId) -> Vec<TermId> {
    match terms.collection_op(term) {
        Some(Operator::Subset) => terms.args(term).to_vec(),
        Some(Operator::Filter) => vec![terms.arg(term, 1), term],
        Some(operator) if operator.combines() => [terms.args(term), &[term]].concat(),
        Some(operator) if operator.builds() => vec![term],
        None if terms.list_op(term) == Some(List::Suffixes) => vec![term],
        _ => Vec::new(),
    }
}

/// Takes the amount of an element in every collection that operators and inclusions join to one that it is asked of.
pub(super) fn apply_pointwise(prover: &mut Prover<'_>) {
    let amounts = prover.collection_terms(Operator::Amount);
    if amounts.is_empty() {
        return;
    }
    let mut subjects: FxHashMap<Node, Vec<TermId>> = FxHashMap::default();
    for &subject in prover.opened.iter().filter(|&&it| prover.truth(it) != Some(false)) {
        for collection in related(prover.terms, subject) {
            subjects.entry(prover.class(collection)).or_default().push(subject);
        }
    }
    let mut seen = FxHashSet::default();
    for amount in amounts {
        let (element, mut stack) = (prover.terms.arg(amount, 0), vec![prover.terms.arg(amount, 1)]);
        while let Some(collection) = stack.pop() {
            let class = prover.class(collection);
            if !seen.insert((class, element)) {
                continue;
            }
            for &subject in subjects.get(&class).into_iter().flatten() {
                match prover.terms.collection_op(subject) {
                    Some(Operator::Subset) => prover.axiom(SUBSET, &[subject, element]),
                    Some(_) => prover.axiom(AMOUNT, &[element, subject]),
                    None => prover.axiom(SUFFIXES, &[element, prover.terms.arg(subject, 0)]),
                }
                stack.extend(related(prover.terms, subject));
            }
        }
    }
}

/// Names an element for each false equality or inclusion, and the elements of singletons and choices.
pub(super) fn name_elements(prover: &mut Prover<'_>) {
    for atom in prover.opened_where(|terms, it| {
        terms.op(it) == Op::Eq || terms.collection_op(it) == Some(Operator::Subset)
    }) {
        let sides = prover.terms.arg_list(atom);
        let sort = prover.terms.sort(sides[0]);
        if prover.terms.collection_kind(sort).is_none() || prover.truth(atom) != Some(false) {
            continue;
        }
        let element = prover.terms.sort_params(sort)[0];
        if prover.terms.op(atom) == Op::Eq {
            prover.witness(EXTENSIONALITY, &sides, element);
        } else {
            prover.witness(NOT_SUBSET, &[atom], element);
        }
    }
    for choice in prover.collection_terms(Operator::Choose) {
        prover.axiom(CHOOSE, &[choice]);
    }
    if prover.waiting.is_empty() {
        for single in prover.collection_terms(Operator::Single) {
            prover.axiom(AMOUNT, &[prover.terms.arg(single, 0), single]);
        }
    }
}
