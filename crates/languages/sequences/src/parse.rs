//! Reads and sort-checks the operators. As in cvc5, either name of an operator takes either sort.

use bough_term::{Application, Parsed, SortId, TermId, Terms};

use crate::operator::{Kind, Operator, SequenceTerms};

#[derive(Clone, Copy)]
enum Form {
    Basic(Operator),
    Empty,
    At,
    Contains,
    PrefixOf,
    SuffixOf,
}

use Form::*;
use Operator::*;

/// Each form with its names for sequences and for strings, and its arguments: `s` for a sequence, `i`
/// for an integer, `e` for an element.
const NAMES: &[(Form, [&str; 2], &str)] = &[
    (Empty, ["seq.empty", "seq.empty"], ""),
    (Basic(Unit), ["seq.unit", "seq.unit"], "e"),
    (Basic(Concat), ["seq.++", "str.++"], "s"),
    (Basic(Length), ["seq.len", "str.len"], "s"),
    (Basic(Nth), ["seq.nth", "seq.nth"], "si"),
    (Basic(Extract), ["seq.extract", "str.substr"], "sii"),
    (Basic(Update), ["seq.update", "str.update"], "sis"),
    (Basic(IndexOf), ["seq.indexof", "str.indexof"], "ssi"),
    (Basic(Replace), ["seq.replace", "str.replace"], "sss"),
    (At, ["seq.at", "str.at"], "si"),
    (Contains, ["seq.contains", "str.contains"], "ss"),
    (PrefixOf, ["seq.prefixof", "str.prefixof"], "ss"),
    (SuffixOf, ["seq.suffixof", "str.suffixof"], "ss"),
];

pub(crate) fn all_names() -> impl Iterator<Item = &'static str> {
    NAMES.iter().flat_map(|entry| entry.1)
}

pub(crate) fn name_of(operator: Operator, is_string: bool) -> &'static str {
    let entry = NAMES.iter().find(|entry| matches!(entry.0, Basic(named) if named == operator));
    entry.map_or("seq.count", |entry| entry.1[usize::from(is_string)])
}

pub(crate) fn apply(terms: &mut Terms, application: Application) -> Parsed<TermId> {
    let Application { name, indices, ascription, args } = application;
    if !indices.is_empty() || name.as_bytes().get(3) != Some(&b'.') {
        return None;
    }
    let &(form, _, pattern) = NAMES.iter().find(|entry| entry.1.contains(&name))?;
    let mut args = args.to_vec();
    if let (Basic(IndexOf), 2) = (form, args.len()) {
        args.push(terms.int(0));
    }
    let pattern = pattern.repeat(if let Basic(Concat) = form { args.len().max(1) } else { 1 });
    Some(check(terms, name, &pattern, &args).and_then(|()| build(terms, form, ascription, &args)))
}

fn check(terms: &Terms, name: &str, pattern: &str, args: &[TermId]) -> Result<(), String> {
    if args.len() != pattern.len() {
        let (wanted, plural) = (pattern.len(), if pattern.len() == 1 { "" } else { "s" });
        return Err(format!("`{name}` takes {wanted} argument{plural}, not {}", args.len()));
    }
    for (position, (kind, &arg)) in pattern.chars().zip(args).enumerate() {
        let wanted = match kind {
            'i' if terms.sort(arg) != SortId::INT => "have sort Int".to_owned(),
            's' if position == 0 && !terms.is_sequence(arg) => {
                "be a sequence or a string".to_owned()
            }
            's' if terms.sort(arg) != terms.sort(args[0]) => {
                format!("have sort {}", terms.sort_text(terms.sort(args[0])))
            }
            _ => continue,
        };
        let (place, found) = (position + 1, terms.sort_text(terms.sort(arg)));
        return Err(format!("argument {place} of `{name}` must {wanted}, but has sort {found}"));
    }
    Ok(())
}

fn build(
    terms: &mut Terms,
    form: Form,
    ascription: Option<SortId>,
    args: &[TermId],
) -> Result<TermId, String> {
    Ok(match form {
        Empty => {
            let sort = ascription
                .filter(|&sort| matches!(terms.seq_kind(sort), Some(Kind::Seq | Kind::String)));
            let sort = sort.ok_or("`seq.empty` needs its sort, as in (as seq.empty (Seq Int))")?;
            terms.concat(sort, &[])
        }
        Basic(Unit) => {
            let sort = terms.seq_sort(Kind::Seq, &[terms.sort(args[0])]);
            terms.unit(sort, args[0])
        }
        Basic(Concat) => terms.concat(terms.sort(args[0]), args),
        Basic(Nth) if terms.seq_kind(terms.sort(args[0])) == Some(Kind::String) => {
            return Err(
                "unsupported: `seq.nth` of a string; `str.at` gives a string of one character"
                    .to_owned(),
            );
        }
        Basic(operator) => terms.mk_seq(operator, args),
        At => {
            let one = terms.int(1);
            terms.mk_seq(Extract, &[args[0], args[1], one])
        }
        Contains => terms.contains(args[0], args[1]),
        PrefixOf | SuffixOf => {
            let [part, whole] = [0, 1].map(|at| terms.mk_seq(Length, &[args[at]]));
            let start = if let PrefixOf = form { terms.int(0) } else { terms.minus(whole, part) };
            let end = terms.mk_seq(Extract, &[args[1], start, part]);
            terms.eq(args[0], end)
        }
    })
}
