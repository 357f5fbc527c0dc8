//! The sorts of the operators on lists.

use bough_lang_collections::{CollectionTerms, Kind};
use bough_lang_sublists::Operator::{self, *};
use bough_lang_sublists::{ListTerms, Shape};
use bough_term::{TermId, Terms, TheoryId};

use super::{Application, Head, Language};

pub(super) const LANGUAGE: Language = Language { theory: TheoryId::SUBLISTS, spell, build };

const NAMES: [(Operator, &str); 8] = [
    (Suffix, "list.suffix"),
    (Gcs, "list.gcs"),
    (Length, "list.length"),
    (Suffixes, "list.suffixes"),
    (Content, "list.content"),
    (Heads, "list.heads"),
    (Between, "list.between"),
    (CellHeads, "list.cell-heads"),
];

fn spell(terms: &Terms, term: TermId) -> Option<Head> {
    let operator = terms.list_op(term)?;
    Some((NAMES.iter().find(|entry| entry.0 == operator)?.1, Vec::new()))
}

fn build(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, args, sorts, .. } = application;
    let operator = NAMES.iter().find(|entry| entry.1 == name)?.0;
    let list = match (operator, sorts) {
        (Suffix | Gcs | Between, &[first, second]) if first == second => first,
        (Length | Suffixes | Content, &[list]) => list,
        (Heads | CellHeads, &[set]) if terms.collection_kind(set) == Some(Kind::Set) => {
            terms.sort_params(set)[0]
        }
        _ => return None,
    };
    Shape::of(terms, list)?;
    Some(terms.list_as_written(operator, args))
}
