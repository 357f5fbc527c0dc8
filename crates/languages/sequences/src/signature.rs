//! The sorts `Seq` and `String`: how their values are numbered, and how they print.

use bough_num::Rational;
use bough_term::{
    Application, Cardinality, Evaluation, Literal, Op, Parsed, Piece, Rules, Signature,
    SortApplication, SortId, TermId, Terms, TheoryId, TheorySymbol,
};

use crate::evaluate::evaluate;
use crate::operator::{Kind, Operator, SequenceTerms};
use crate::rules::rewrite;
use crate::runs::Runs;
use crate::{parse, text};

/// The length of the longest value that is printed.
const MAX_PRINTED: u64 = 1 << 20;
/// Strings are numbered as numerals with the digits `a` to `z`. Longer ones have no rank.
const MAX_DIGITS: u64 = 1 << 14;

/// The language, for [`Terms::register`].
pub struct SequenceSignature;

fn printable(terms: &Terms, value: TermId) -> Result<Runs, String> {
    let runs = Runs::read(terms, value);
    match runs.len() {
        len if len > MAX_PRINTED.into() => Err(format!(
            "a value of sort {} has {len} elements, which is too many to print",
            terms.sort_text(terms.sort(value))
        )),
        _ => Ok(runs),
    }
}

impl Signature for SequenceSignature {
    fn name(&self) -> &'static str {
        "sequences"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::SEQUENCES)
    }

    fn symbols(&self) -> Vec<&'static str> {
        parse::all_names().chain(["Seq", "String"]).collect()
    }

    fn sort(&self, terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        Some(match (name, indices, params) {
            ("Seq", [], [_]) => Ok(terms.seq_sort(Kind::Seq, params)),
            ("String", [], []) => Ok(terms.seq_sort(Kind::String, &[])),
            ("Seq", ..) => Err("`Seq` takes one sort, as in (Seq Int)".to_owned()),
            ("String", ..) => Err("`String` takes no sorts".to_owned()),
            _ => return None,
        })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        parse::apply(terms, application)
    }

    fn literal(&self, terms: &mut Terms, literal: Literal) -> Parsed<TermId> {
        let Literal::String(written) = literal else { return None };
        let sort = terms.seq_sort(Kind::String, &[]);
        Some(text::read(terms, written).map(|string| string.to_value(terms, sort)))
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(rewrite))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        match op {
            Op::Theory(symbol) => evaluate(terms, Operator::from_symbol(symbol), sort, args),
            _ => Evaluation::Value(terms.mk(op, sort, args)),
        }
    }

    fn is_partial(&self, operator: TheorySymbol) -> bool {
        Operator::from_symbol(operator) == Operator::Nth
    }

    /// Lemmas equate the lengths of equal sequences. As shared terms they would be moved apart, and grow.
    fn needs_congruence(&self, operator: TheorySymbol) -> bool {
        Operator::from_symbol(operator) != Operator::Length
    }

    fn cardinality(&self, sort: TheorySymbol, _params: &[Cardinality]) -> Cardinality {
        if sort.code == Kind::Character as u8 {
            Cardinality::of(text::ALPHABET)
        } else {
            Cardinality::Infinite
        }
    }

    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        let mut runs = Runs::default();
        match terms.seq_kind(sort) {
            Some(Kind::Character) => {
                let code = n.to_u64().map_or(0, |code| code as u32 % text::ALPHABET);
                return text::character(terms, code);
            }
            Some(Kind::String) => {
                let (mut rest, base) = (n.clone(), Rational::from(26));
                while rest.is_positive() {
                    let _ = terms.meter().spend(1 + rest.bit_length() as u64 / 256);
                    rest -= Rational::ONE;
                    let digit = rest.rem_euclid(&base).to_u64().unwrap_or(0) as u32;
                    runs.push(text::character(terms, u32::from('a') + digit), Rational::ONE);
                    rest = rest.div_euclid(&base);
                }
            }
            _ if n.is_zero() => {}
            _ => runs.push(terms.default_value(terms.sort_params(sort)[0]), n.clone()),
        }
        runs.to_value(terms, sort)
    }

    fn rank(&self, terms: &mut Terms, value: TermId) -> Option<Rational> {
        let (sort, runs) = (terms.sort(value), Runs::read(terms, value));
        match terms.seq_kind(sort)? {
            Kind::Character => Some(text::code_of(terms, value).into()),
            Kind::String if runs.len() > MAX_DIGITS.into() => None,
            Kind::String => runs.elements().collect::<Vec<_>>().into_iter().rev().try_fold(
                Rational::ZERO,
                |higher, character| {
                    let digit = text::code_of(terms, character)
                        .checked_sub('a'.into())
                        .filter(|&digit| digit < 26)?;
                    Some(higher * Rational::from(26) + Rational::from(digit + 1))
                },
            ),
            _ => Some(runs.len()).filter(|len| self.nth_value(terms, sort, len) == value),
        }
    }

    fn rank_limit(&self, sort: TheorySymbol) -> Option<Rational> {
        (sort.code == Kind::String as u8).then(|| Rational::from(16).pow(MAX_DIGITS as u32))
    }

    fn pieces(&self, terms: &mut Terms, value: TermId) -> Option<Vec<Piece>> {
        let runs = terms.is_sequence(value).then(|| Runs::read(terms, value))?;
        let piece = |(first, count)| Piece { first, span: Rational::ONE, count };
        Some(runs.runs().iter().cloned().map(piece).collect())
    }

    fn sort_text(&self, sort: TheorySymbol) -> String {
        ["Seq", "String", "Unicode"][usize::from(sort.code)].to_owned()
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        let code = |term| terms.seq_kind(terms.sort(term));
        match (terms.seq_op(term), terms.args(term).first()) {
            (Some(_), None) => format!("(as seq.empty {})", terms.sort_text(terms.sort(term))),
            (Some(operator), Some(&first)) => {
                parse::name_of(operator, code(first) == Some(Kind::String)).to_owned()
            }
            _ if code(term) == Some(Kind::Character) => {
                format!("(_ Char {})", text::code_of(terms, term))
            }
            _ if terms.is_string_value(term) => printable(terms, term)
                .map_or_else(|size| format!("|{size}|"), |string| text::write(terms, &string)),
            _ => "sequence".to_owned(),
        }
    }

    fn spell_value(&self, terms: &mut Terms, value: TermId) -> Result<TermId, String> {
        let (sort, runs) = (terms.sort(value), printable(terms, value)?);
        if terms.seq_kind(sort) != Some(Kind::Seq) {
            return Ok(value);
        }
        let units: Vec<TermId> = runs.elements().map(|element| terms.unit(sort, element)).collect();
        Ok(terms.concat(sort, &units))
    }
}
