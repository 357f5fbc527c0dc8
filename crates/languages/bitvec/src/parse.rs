//! Reads and sort-checks SMT-LIB's bit-vector operators.

use bough_num::Rational;
use bough_term::{Application, Index, Parsed, SortId, TermId, Terms};

use crate::operator::Operator::{self, *};
use crate::operator::{BitVectorTerms, OPERATORS};
use crate::word::power_of_two;

pub(crate) const MAX_WIDTH: u32 = 1 << 16;

const UNARY: &[&str] = &[
    "bvnot",
    "bvneg",
    "bvnego",
    "bvredor",
    "bvredand",
    "ubv_to_int",
    "bv2nat",
    "bv2int",
    "sbv_to_int",
];
const ASSOCIATIVE: &[&str] =
    &["bvand", "bvor", "bvxor", "bvadd", "bvmul", "bvsub", "bvxnor", "concat"];
const BINARY: &[&str] = &[
    "bvnand",
    "bvnor",
    "bvcomp",
    "bvudiv",
    "bvurem",
    "bvsdiv",
    "bvsrem",
    "bvsmod",
    "bvshl",
    "bvlshr",
    "bvashr",
    "bvule",
    "bvult",
    "bvuge",
    "bvugt",
    "bvsle",
    "bvslt",
    "bvsge",
    "bvsgt",
    "bvuaddo",
    "bvsaddo",
    "bvusubo",
    "bvssubo",
    "bvumulo",
    "bvsmulo",
    "bvsdivo",
    "ext_rotate_left",
    "ext_rotate_right",
    "bvumul_noovfl",
    "bvsmul_noovfl",
    "bvsmul_noudfl",
];
const INDEXED: &[&str] = &[
    "extract",
    "repeat",
    "zero_extend",
    "sign_extend",
    "rotate_left",
    "rotate_right",
    "int_to_bv",
    "int2bv",
    "nat2bv",
];

pub(crate) fn all_names() -> Vec<&'static str> {
    [UNARY, ASSOCIATIVE, BINARY, INDEXED, &["BitVec"]].concat()
}

pub(crate) fn checked_width(width: &Rational) -> Result<u32, String> {
    let width = width.to_u64().filter(|width| (1..=MAX_WIDTH.into()).contains(width));
    width
        .map(|width| width as u32)
        .ok_or_else(|| format!("the width of a bit-vector must be from 1 to {MAX_WIDTH}"))
}

pub(crate) fn numerals(indices: &[Index]) -> Option<Vec<Rational>> {
    let numeral =
        |index: &Index| if let Index::Numeral(n) = index { Some(n.clone()) } else { None };
    indices.iter().map(numeral).collect()
}

pub(crate) fn apply(terms: &mut Terms, application: Application) -> Parsed<TermId> {
    let Application { name, args, .. } = application;
    let indices = numerals(application.indices)?;
    let digits =
        name.strip_prefix("bv").filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    if let (Some(digits), [width], []) = (digits, &indices[..], args) {
        let number: Rational = digits.parse().ok()?;
        return Some(checked_width(width).map(|width| terms.bv(&number, width)));
    }
    let (arity, index_count) = match name {
        _ if UNARY.contains(&name) => (1..=1, 0),
        // Reading `(bvsub x)` as `x` would hide a mistaken negation.
        "bvsub" | "bvxnor" => (2..=usize::MAX, 0),
        _ if ASSOCIATIVE.contains(&name) => (1..=usize::MAX, 0),
        _ if BINARY.contains(&name) => (2..=2, 0),
        _ if INDEXED.contains(&name) => (1..=1, 1 + usize::from(name == "extract")),
        _ => return None,
    };
    if !arity.contains(&args.len()) || indices.len() != index_count {
        let (indices, args) = (indices.len(), args.len());
        return Some(Err(format!("`{name}` cannot take {indices} indices and {args} arguments")));
    }
    Some(check_sorts(terms, name, args).and_then(|()| match (args, &indices[..]) {
        (&[a], [_, ..]) => indexed(terms, name, a, &indices),
        (&[a], _) if UNARY.contains(&name) => Ok(unary(terms, name, a)),
        _ => Ok(args[1..].iter().fold(args[0], |a, &b| binary(terms, name, a, b))),
    }))
}

fn check_sorts(terms: &Terms, name: &str, args: &[TermId]) -> Result<(), String> {
    for (at, &arg) in args.iter().enumerate() {
        let expected = match name {
            "int_to_bv" | "int2bv" | "nat2bv" => {
                (terms.sort(arg) != SortId::INT).then(|| "Int".to_owned())
            }
            _ if terms.width(arg) == 0 => Some("(_ BitVec n)".to_owned()),
            "concat" => None,
            _ => (terms.sort(arg) != terms.sort(args[0]))
                .then(|| terms.sort_text(terms.sort(args[0]))),
        };
        if let Some(expected) = expected {
            let (place, found) = (at + 1, terms.sort_text(terms.sort(arg)));
            return Err(format!(
                "argument {place} of `{name}` has sort {found}, but must have sort {expected}"
            ));
        }
    }
    let total: u64 = args.iter().map(|&arg| u64::from(terms.width(arg))).sum();
    if name == "concat" { checked_width(&total.into()).map(drop) } else { Ok(()) }
}

fn indexed(
    terms: &mut Terms,
    name: &str,
    a: TermId,
    indices: &[Rational],
) -> Result<TermId, String> {
    let (width, first) = (terms.width(a), &indices[0]);
    Ok(match name {
        "extract" if indices[1] <= *first && *first < width.into() => {
            let count = checked_width(&(first - &indices[1] + Rational::ONE))?;
            terms.extract(a, indices[1].to_u64().unwrap_or(0) as u32, count)
        }
        "extract" => {
            let last = &indices[1];
            return Err(format!(
                "bits {first} to {last} are not among the {width} of the argument"
            ));
        }
        "repeat" => (1..checked_width(&(first * Rational::from(width)))? / width)
            .fold(a, |rest, _| terms.binary(Concat, a, rest)),
        "zero_extend" | "sign_extend" => {
            let extra = checked_width(&(first + Rational::from(width)))? - width;
            terms.extend(a, extra, name == "sign_extend")
        }
        "rotate_left" | "rotate_right" => {
            let to_the_right = if name == "rotate_left" { -first } else { first.clone() };
            let moved = to_the_right.rem_euclid(&width.into()).to_u64().unwrap_or(0) as u32;
            if moved == 0 {
                return Ok(a);
            }
            let (low, high) = (terms.extract(a, 0, moved), terms.extract(a, moved, width - moved));
            terms.binary(Concat, low, high)
        }
        _ => {
            let sort = terms.bv_sort(checked_width(first)?);
            terms.mk_bv(FromInt, sort, &[a])
        }
    })
}

fn as_bit(terms: &mut Terms, formula: TermId) -> TermId {
    let (one, zero) = (terms.bv(&Rational::ONE, 1), terms.bv(&Rational::ZERO, 1));
    terms.ite(formula, one, zero)
}

fn equals(terms: &mut Terms, a: TermId, number: &Rational) -> TermId {
    let word = terms.bv(number, terms.width(a));
    terms.eq(a, word)
}

fn unary(terms: &mut Terms, name: &str, a: TermId) -> TermId {
    let width = terms.width(a);
    match name {
        "bvnot" => terms.invert(a),
        "bvneg" => terms.negate(a),
        "bvnego" => equals(terms, a, &power_of_two(width - 1)),
        "bvredor" | "bvredand" => {
            let is_uniform = equals(terms, a, &-Rational::from(u32::from(name == "bvredand")));
            let holds = if name == "bvredor" { terms.not(is_uniform) } else { is_uniform };
            as_bit(terms, holds)
        }
        _ => {
            let natural = terms.mk_bv(ToNat, SortId::INT, &[a]);
            let (modulus, is_negative) =
                (terms.int(power_of_two(width)), terms.has_bit(a, width - 1));
            let negative = terms.minus(natural, modulus);
            if name == "sbv_to_int" { terms.ite(is_negative, negative, natural) } else { natural }
        }
    }
}

fn binary(terms: &mut Terms, name: &str, a: TermId, b: TermId) -> TermId {
    if let Some(&(operator, _)) = OPERATORS.iter().find(|entry| entry.1 == name && entry.0 != Sub) {
        return terms.binary(operator, a, b);
    }
    let order = if name.starts_with("bvs") { Sle } else { Ule };
    match name {
        "bvsub" => {
            let negated = terms.negate(b);
            terms.binary(Add, a, negated)
        }
        "bvnand" | "bvnor" | "bvxnor" => {
            let operator = match name {
                "bvnand" => And,
                "bvnor" => Or,
                _ => Xor,
            };
            let result = terms.binary(operator, a, b);
            terms.invert(result)
        }
        "bvcomp" => {
            let are_equal = terms.eq(a, b);
            as_bit(terms, are_equal)
        }
        "bvuge" | "bvsge" => terms.binary(order, b, a),
        "bvult" | "bvslt" | "bvusubo" | "bvugt" | "bvsgt" => {
            let (low, high) = if name.ends_with("gt") { (a, b) } else { (b, a) };
            let at_least = terms.binary(order, low, high);
            terms.not(at_least)
        }
        "bvsdivo" => {
            let cases = [unary(terms, "bvnego", a), equals(terms, b, &-Rational::ONE)];
            terms.and(&cases)
        }
        "ext_rotate_left" | "ext_rotate_right" => rotate(terms, name == "ext_rotate_left", a, b),
        "bvumul_noovfl" | "bvsmul_noovfl" | "bvsmul_noudfl" => product_fits(terms, name, a, b),
        "bvsdiv" | "bvsrem" | "bvsmod" => signed_division(terms, name, a, b),
        _ => overflows(terms, name, a, b),
    }
}

/// z3's rotations by a bit-vector.
fn rotate(terms: &mut Terms, is_leftward: bool, a: TermId, amount: TermId) -> TermId {
    let width = terms.bv(&terms.width(a).into(), terms.width(a));
    let amount = terms.binary(Urem, amount, width);
    let rest = binary(terms, "bvsub", width, amount);
    let (left, right) = if is_leftward { (amount, rest) } else { (rest, amount) };
    let (high, low) = (terms.binary(Shl, a, left), terms.binary(Lshr, a, right));
    terms.binary(Or, high, low)
}

/// z3's tests that a product is not too large, or not too small.
fn product_fits(terms: &mut Terms, name: &str, a: TermId, b: TermId) -> TermId {
    let is_out =
        overflows(terms, if name.starts_with("bvu") { "bvumulo" } else { "bvsmulo" }, a, b);
    let [x, y] = [a, b].map(|word| terms.has_bit(word, terms.width(word) - 1));
    let is_on_that_side = match name {
        "bvsmul_noovfl" => terms.eq(x, y),
        "bvsmul_noudfl" => terms.neq(x, y),
        _ => TermId::TRUE,
    };
    let fails = terms.and(&[is_out, is_on_that_side]);
    terms.not(fails)
}

/// Whether the result differs from that in a width with room for it.
fn overflows(terms: &mut Terms, name: &str, a: TermId, b: TermId) -> TermId {
    let (width, is_signed, base) =
        (terms.width(a), name.starts_with("bvs"), format!("bv{}", &name[3..6]));
    let extra = if base == "bvmul" { width } else { 1 };
    let (wide_a, wide_b) = (terms.extend(a, extra, is_signed), terms.extend(b, extra, is_signed));
    let exact = binary(terms, &base, wide_a, wide_b);
    let narrow = terms.extract(exact, 0, width);
    let restored = terms.extend(narrow, extra, is_signed);
    terms.neq(exact, restored)
}

fn negate_if(terms: &mut Terms, condition: TermId, a: TermId) -> TermId {
    let negated = terms.negate(a);
    terms.ite(condition, negated, a)
}

fn signed_division(terms: &mut Terms, name: &str, a: TermId, b: TermId) -> TermId {
    let [a_is_negative, b_is_negative] =
        [a, b].map(|word| terms.has_bit(word, terms.width(word) - 1));
    let (size_a, size_b) = (negate_if(terms, a_is_negative, a), negate_if(terms, b_is_negative, b));
    let signs_differ = terms.neq(a_is_negative, b_is_negative);
    let (operator, is_negative): (Operator, TermId) =
        if name == "bvsdiv" { (Udiv, signs_differ) } else { (Urem, a_is_negative) };
    let size = terms.binary(operator, size_a, size_b);
    let result = negate_if(terms, is_negative, size);
    if name != "bvsmod" {
        return result;
    }
    let is_exact = equals(terms, size, &Rational::ZERO);
    let is_inexact = terms.not(is_exact);
    let (needs_shift, shifted) =
        (terms.and(&[signs_differ, is_inexact]), terms.binary(Add, result, b));
    terms.ite(needs_shift, shifted, result)
}
