//! What the symbols of a measure stand for in a proof. Each counts the elements of a collection that pass a test.
//!
//! None of this is built unless a proof may be asked for, and the search never sees these terms.

use bough_lang_collections::{CollectionTerms, Operator};
use bough_term::{Op, SortId, SortKind, TermId, Terms};
use bough_theory::{Context, Justification, Premise, Rule};

/// A condition on an element.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    /// The variable that it is stated of.
    pub(crate) element: TermId,
    pub(crate) formula: TermId,
}

impl Test {
    /// The test that every element of a collection of this sort passes.
    pub(crate) fn any(terms: &mut Terms, sort: SortId) -> Self {
        let element = terms.fresh_variable("element", terms.sort_params(sort)[0]);
        Self { element, formula: TermId::TRUE }
    }

    /// The test that a further formula holds too.
    pub(crate) fn and(self, terms: &mut Terms, formula: TermId) -> Self {
        Self { formula: terms.and(&[self.formula, formula]), ..self }
    }

    /// How many elements of a collection pass.
    pub(crate) fn count(self, terms: &mut Terms, collection: TermId) -> TermId {
        let sort = terms.mk_sort(SortKind::Function, &[terms.sort(self.element), SortId::BOOL]);
        let lambda = terms.mk(Op::Lambda, sort, &[self.element, self.formula]);
        let passed =
            terms.mk_collection(Operator::Filter, terms.sort(collection), &[lambda, collection]);
        terms.card(passed)
    }
}

/// The elements that a measure counts, and the terms that its symbols stand for.
#[derive(Clone, Default)]
pub(crate) struct Meaning {
    /// There is none if it counts them all.
    pub(crate) test: Option<Test>,
    pub(crate) symbols: Vec<Premise>,
}

impl Meaning {
    /// Why a lemma about the measure holds.
    pub(crate) fn justify(&self, cx: &mut Context, rule: Rule) -> Justification {
        cx.because(rule, |_| self.symbols.clone())
    }
}
