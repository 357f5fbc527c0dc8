//! The sorts of the operators on sets and multisets.

use bough_lang_collections::CollectionTerms;
use bough_lang_collections::Operator::{self, *};
use bough_term::{Op, SortId, SortKind, TermId, Terms, TheoryId};

use super::{Application, Head, Language};
use crate::sizes::finite_size;

pub(super) const LANGUAGE: Language = Language { theory: TheoryId::COLLECTIONS, spell, build };

const NAMES: [(Operator, &str); 15] = [
    (Empty, "empty"),
    (Single, "single"),
    (Universe, "universe"),
    (Range, "range"),
    (Union, "union"),
    (Inter, "inter"),
    (Minus, "minus"),
    (Sum, "sum"),
    (Remove, "remove"),
    (SetOf, "setof"),
    (Amount, "amount"),
    (Subset, "subset"),
    (Card, "card"),
    (Choose, "choose"),
    (Filter, "filter"),
];

fn spell(terms: &Terms, term: TermId) -> Option<Head> {
    let operator = terms.collection_op(term)?;
    if operator == Universe {
        finite_size(terms, terms.sort_params(terms.sort(term))[0])?;
    }
    Some((NAMES.iter().find(|entry| entry.0 == operator)?.1, Vec::new()))
}

fn build(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, args, sorts, sort, .. } = application;
    let operator = NAMES.iter().find(|entry| entry.1 == name)?.0;
    let collection = if operator.builds() { sort } else { *sorts.last()? };
    terms.collection_kind(collection)?;
    let (element, is_bag) = (terms.sort_params(collection)[0], terms.is_bag(collection));
    let (int, bool) = (SortId::INT, SortId::BOOL);
    let (domain, range) = match operator {
        Empty => (vec![], collection),
        // A collection is finite, so only a finite sort has a universe.
        Universe if finite_size(terms, element).is_some() => (vec![], collection),
        Single if is_bag => (vec![element, int], collection),
        Single => (vec![element], collection),
        Range if !is_bag && element == int => (vec![int, int], collection),
        Union | Inter | Minus => (vec![collection; 2], collection),
        Sum | Remove if is_bag => (vec![collection; 2], collection),
        SetOf if is_bag => (vec![collection], collection),
        Amount => (vec![element, collection], if is_bag { int } else { bool }),
        Subset => (vec![collection; 2], bool),
        Card => (vec![collection], int),
        Choose => (vec![collection], element),
        Filter if terms.op(args[0]) == Op::Lambda => {
            (vec![terms.mk_sort(SortKind::Function, &[element, bool]), collection], collection)
        }
        _ => return None,
    };
    (domain == sorts && range == sort).then(|| terms.mk_collection(operator, sort, args))
}
