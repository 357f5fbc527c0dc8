//! Splits each cardinality into the named elements and the rest.
//!
//! An element counts where it is first named, so that equal names count once. The list of names only
//! grows within a scope, and each length of it has its own function for the rest.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::{FunctionId, FunctionKind, SortId, TermId, Terms};
use bough_theory::{Context, Lemma, Node, Premise, Rule};
use rustc_hash::FxHashSet;

use super::meaning::{Meaning, Test};
use super::{Space, structure};
use crate::registry::{Once, Registry, Snapshot, class_of};

#[derive(Clone, Default)]
pub(crate) struct Named {
    /// Each element, with the formula that it differs from all before it.
    elements: Vec<(TermId, TermId)>,
    rest: Option<FunctionId>,
    pub(super) meaning: Meaning,
}

impl Named {
    /// How many elements of a collection are none of the named ones.
    pub(crate) fn remainder(&self, terms: &mut Terms, collection: TermId) -> TermId {
        match self.rest {
            Some(rest) => terms.apply(rest, &[collection]),
            None => terms.card(collection),
        }
    }

    /// Names the elements that the space's cardinalities must account for, and defines the rest.
    pub(crate) fn extend(
        &mut self,
        cx: &mut Context,
        registry: &mut Registry,
        snapshot: &Snapshot,
        space: &Space,
    ) {
        let counted: FxHashSet<Node> = space.terms.iter().map(|&term| class_of(cx, term)).collect();
        let mut known: FxHashSet<Node> =
            self.elements.iter().map(|element| class_of(cx, element.0)).collect();
        let before = self.elements.len();
        // Regions leave singletons empty, and facts about them outlive the assignment. So this very term
        // must be named, even while its count is 0 or it equals another name.
        for &term in &space.terms {
            if cx.terms.collection_op(term) == Some(Operator::Single)
                && let element = cx.terms.arg(term, 0)
                && self.elements.iter().all(|named| named.0 != element)
            {
                known.insert(class_of(cx, element));
                self.name(cx.terms, element);
            }
        }
        for &(amount, is_positive) in &snapshot.amounts {
            let (element, collection) = (cx.terms.arg(amount, 0), cx.terms.arg(amount, 1));
            if (is_positive || space.is_bounded)
                && counted.contains(&class_of(cx, collection))
                && known.insert(class_of(cx, element))
            {
                self.name(cx.terms, element);
            }
        }
        if self.elements.len() > before {
            let kind = FunctionKind::Internal;
            self.rest = Some(cx.terms.declare_function("rest", &[space.sort], SortId::INT, kind));
            if cx.wants_proofs() {
                self.meaning = self.meaning_of_rest(cx.terms, space.sort);
            }
        }
        for &term in space.terms.iter() {
            if self.rest.is_some()
                && registry.done.insert(Once::Remainder(self.remainder(cx.terms, term)))
            {
                self.define_remainder(cx, term);
            }
        }
    }

    fn meaning_of_rest(&self, terms: &mut Terms, sort: SortId) -> Meaning {
        let (element, collection) =
            (Test::any(terms, sort).element, terms.fresh_variable("collection", sort));
        let differences: Vec<TermId> =
            self.elements.iter().map(|named| terms.neq(element, named.0)).collect();
        let test = Test { element, formula: terms.and(&differences) };
        let symbol =
            Premise::Meaning(self.remainder(terms, collection), test.count(terms, collection));
        Meaning { test: Some(test), symbols: vec![symbol] }
    }

    fn name(&mut self, terms: &mut Terms, element: TermId) {
        let differences: Vec<TermId> =
            self.elements.iter().map(|earlier| terms.neq(earlier.0, element)).collect();
        let is_first = terms.and(&differences);
        self.elements.push((element, is_first));
    }

    fn define_remainder(&self, cx: &mut Context, term: TermId) {
        let terms = &mut *cx.terms;
        let (rest, zero, whole) = (self.remainder(terms, term), terms.int(0), terms.card(term));
        let mut parts = vec![rest];
        for &(element, is_first) in &self.elements {
            let amount = terms.amount(element, term);
            parts.push(if terms.sort(amount) == SortId::INT {
                terms.ite(is_first, amount, zero)
            } else {
                let counts = terms.and(&[amount, is_first]);
                terms.as_count(counts)
            });
        }
        let total = terms.sum(SortId::INT, &parts);
        let relation = structure::relation(terms, term, |terms, part| self.remainder(terms, part));
        let mut formulas = vec![terms.le(whole, total), terms.le(total, whole), relation];
        if terms.collection_op(term) == Some(Operator::Single)
            && self.elements.iter().any(|named| named.0 == terms.arg(term, 0))
        {
            formulas.push(terms.le(rest, zero));
        }
        let formula = terms.and(&formulas);
        let why = self.meaning.justify(cx, Rule::CollectionsRemainder);
        cx.lemma(Lemma::new(why, &[formula]).about(term));
    }
}
