//! The sorts of the operators on sequences and strings.

use bough_lang_sequences::Operator::{self, *};
use bough_lang_sequences::runs::Runs;
use bough_lang_sequences::text::{ALPHABET, character, code_of};
use bough_lang_sequences::{Kind, SequenceTerms};
use bough_num::Rational;
use bough_term::{SortId, TermId, Terms, TheoryId};

use super::{Application, Head, Language};

pub(super) const LANGUAGE: Language = Language { theory: TheoryId::SEQUENCES, spell, build };

const NAMES: [(Operator, &str); 9] = [
    (Concat, "seq.++"),
    (Unit, "seq.unit"),
    (Length, "seq.len"),
    (Nth, "seq.nth"),
    (Extract, "seq.extract"),
    (Update, "seq.update"),
    (IndexOf, "seq.indexof"),
    (Replace, "seq.replace"),
    (Count, "seq.count"),
];

/// The sort of the elements of a string, which no script can name.
pub(super) fn character_sort(terms: &mut Terms) -> SortId {
    terms.seq_sort(Kind::Character, &[])
}

/// A string has the code point and the length of each run of equal characters as its indices.
fn spell(terms: &Terms, term: TermId) -> Option<Head> {
    if let Some(operator) = terms.seq_op(term) {
        return Some((NAMES.iter().find(|entry| entry.0 == operator)?.1, Vec::new()));
    }
    let run =
        |(letter, count): &(TermId, Rational)| [code_of(terms, *letter).into(), count.clone()];
    match terms.seq_kind(terms.sort(term))? {
        Kind::Character => Some(("char", vec![code_of(terms, term).into()])),
        Kind::String => {
            Some(("string", Runs::read(terms, term).runs().iter().flat_map(run).collect()))
        }
        Kind::Seq => None,
    }
}

fn letter(terms: &mut Terms, code: &Rational) -> Option<TermId> {
    let code = code.to_u64().filter(|&code| code < ALPHABET.into())?;
    Some(character(terms, code as u32))
}

fn build(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, indices, args, sorts, sort } = application;
    match (name, indices, args) {
        ("char", [code], []) => return letter(terms, code),
        ("string", _, []) if terms.seq_kind(sort) == Some(Kind::String) => {
            // `push` joins equal neighbours and drops empty runs, so each string has one term.
            let mut runs = Runs::default();
            for run in indices.chunks(2) {
                runs.push(letter(terms, &run[0])?, run.get(1)?.clone());
            }
            return Some(runs.to_value(terms, sort));
        }
        _ => {}
    }
    let operator = NAMES.iter().find(|entry| entry.1 == name)?.0;
    let sequence = if matches!(operator, Concat | Unit) { sort } else { *sorts.first()? };
    terms.seq_kind(sequence).filter(|&kind| kind != Kind::Character)?;
    let (element, int) = (terms.element_sort(sequence), SortId::INT);
    let domain = match operator {
        Concat => vec![sequence; args.len()],
        Unit => vec![element],
        Length => vec![sequence],
        Nth => vec![sequence, int],
        Extract => vec![sequence, int, int],
        Update => vec![sequence, int, sequence],
        IndexOf => vec![sequence, sequence, int],
        Replace => vec![sequence; 3],
        Count => vec![sequence, element],
    };
    (domain == sorts).then(|| match operator {
        Concat => terms.concat(sort, args),
        Unit => terms.unit(sort, args[0]),
        _ => terms.mk_seq(operator, args),
    })
}
