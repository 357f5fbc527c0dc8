//! The sorts `(_ BitVec n)`, their literals, and how their terms print.

use bough_num::Rational;
use bough_term::{
    Application, Cardinality, Evaluation, Literal, Op, Parsed, Rules, Signature, SortApplication,
    SortId, TermId, Terms, TheoryId, TheorySymbol,
};

use crate::evaluate::evaluate;
use crate::operator::{BitVectorTerms, OPERATORS, Operator, lowest_bit};
use crate::parse::{self, checked_width, numerals};
use crate::rules::BitVectorRules;
use crate::word::{from_bits, power_of_two, to_bits};

/// The language, for [`Terms::register`].
pub struct BitVectorSignature;

impl Signature for BitVectorSignature {
    fn name(&self) -> &'static str {
        "bit-vectors"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::BIT_VECTORS)
    }

    fn symbols(&self) -> Vec<&'static str> {
        parse::all_names()
    }

    fn sort(&self, terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        (name == "BitVec").then(|| match (numerals(indices).as_deref(), params) {
            (Some([width]), []) => checked_width(width).map(|width| terms.bv_sort(width)),
            _ => Err("`BitVec` takes a width, as in (_ BitVec 32)".to_owned()),
        })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        parse::apply(terms, application)
    }

    fn literal(&self, terms: &mut Terms, literal: Literal) -> Parsed<TermId> {
        let (digits, bits_each) = match literal {
            Literal::Binary(digits) => (digits, 1),
            Literal::Hexadecimal(digits) => (digits, 4),
            Literal::String(_) => return None,
        };
        let bits = |digit: char| {
            (0..bits_each).map(move |at| digit.to_digit(16).unwrap_or(0) >> at & 1 == 1)
        };
        let width = checked_width(&(digits.len() * bits_each).into());
        Some(width.map(|width| {
            terms.bv(&from_bits(&digits.chars().rev().flat_map(bits).collect::<Vec<_>>()), width)
        }))
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::new(BitVectorRules))
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        Evaluation::Value(evaluate(terms, op, sort, args))
    }

    fn needs_congruence(&self, operator: TheorySymbol) -> bool {
        matches!(
            Operator::from_symbol(operator),
            Operator::ToNat | Operator::FromInt | Operator::Udiv | Operator::Urem
        )
    }

    fn cardinality(&self, sort: TheorySymbol, _params: &[Cardinality]) -> Cardinality {
        Cardinality::of(power_of_two(sort.index))
    }

    fn nth_value(&self, terms: &mut Terms, sort: SortId, n: &Rational) -> TermId {
        terms.bv(n, terms.sort_width(sort).unwrap_or(1))
    }

    fn rank(&self, terms: &mut Terms, value: TermId) -> Option<Rational> {
        terms.as_bv(value).cloned()
    }

    fn sort_text(&self, sort: TheorySymbol) -> String {
        format!("(_ BitVec {})", sort.index)
    }

    fn operator_text(&self, terms: &Terms, term: TermId) -> String {
        let (width, lowest) = (terms.width(term), lowest_bit(terms.op(term)));
        match terms.bv_op(term) {
            Some(Operator::Extract) => format!("(_ extract {} {lowest})", lowest + width - 1),
            Some(Operator::SignExtend) => {
                format!("(_ sign_extend {})", width - terms.width(terms.arg(term, 0)))
            }
            Some(Operator::FromInt) => format!("(_ int_to_bv {width})"),
            Some(operator) => OPERATORS[operator as usize].1.to_owned(),
            None => {
                let (prefix, bits_each) =
                    if width.is_multiple_of(4) { ("#x", 4) } else { ("#b", 1) };
                let bits = to_bits(terms.as_bv(term).unwrap_or(&Rational::ZERO), width);
                let digit = |bits: &[bool]| {
                    let number =
                        bits.iter().rev().fold(0, |digit, &bit| digit << 1 | u32::from(bit));
                    char::from_digit(number, 16)
                };
                prefix.chars().chain(bits.chunks(bits_each).rev().filter_map(digit)).collect()
            }
        }
    }
}
