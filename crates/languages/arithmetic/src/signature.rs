//! The language of SMT-LIB's Ints, Reals and Reals_Ints, and its meaning.
//!
//! Every operator is spelled with the few that terms have: `a - b` is a sum with a factor of -1,
//! `a < b` is a negated `<=`, and `abs` is an `ite`. An `Int` among `Real` arguments is converted.

use bough_num::Rational;
use bough_term::{
    Application, Evaluation, Index, MAX_PRODUCT_BITS, Op, Parsed, Rules, Signature,
    SortApplication, SortId, TermId, TermList, Terms, TheoryId,
};

use crate::rewrite::ArithmeticRules;

/// An operand of this many bits costs nothing beyond the tick of the operation.
const SHORT_BITS: usize = 256;
/// Two fractions that are both longer than this are not combined, since reducing the result is quadratic.
const MAX_FRACTION_BITS: usize = 1 << 19;
/// The reader, which has no limit on its work, divides numerals only up to this length.
const MAX_FOLDED_BITS: usize = 1 << 16;

/// The sorts `Int` and `Real` with their operators.
pub struct ArithmeticSignature;

const OPERATORS: &[&str] = &[
    "+",
    "-",
    "*",
    "/",
    "<",
    "<=",
    ">",
    ">=",
    "div",
    "mod",
    "rem",
    "abs",
    "to_real",
    "to_int",
    "is_int",
    "divisible",
];

impl Signature for ArithmeticSignature {
    fn name(&self) -> &'static str {
        "arithmetic"
    }

    fn id(&self) -> Option<TheoryId> {
        Some(TheoryId::ARITHMETIC)
    }

    fn symbols(&self) -> Vec<&'static str> {
        OPERATORS.to_vec()
    }

    fn sort(&self, _terms: &mut Terms, application: SortApplication) -> Parsed<SortId> {
        let SortApplication { name, indices, params } = application;
        let sort = match name {
            "Int" => SortId::INT,
            "Real" => SortId::REAL,
            _ => return None,
        };
        let is_bare = indices.is_empty() && params.is_empty();
        Some(if is_bare { Ok(sort) } else { Err(format!("`{name}` takes no parameters")) })
    }

    fn apply(&self, terms: &mut Terms, application: Application) -> Parsed<TermId> {
        OPERATORS.contains(&application.name).then(|| build(terms, application))
    }

    fn rules(&self) -> Option<Box<dyn Rules>> {
        Some(Box::<ArithmeticRules>::default())
    }

    fn evaluate(&self, terms: &mut Terms, op: Op, sort: SortId, args: &[TermId]) -> Evaluation {
        let mut numbers = args.iter().filter_map(|&arg| terms.as_number(arg));
        let value = match (op, numbers.next()) {
            (Op::Number(id), _) => terms.number_at(id.index()).clone(),
            (Op::ToReal, Some(a)) => a.clone(),
            (Op::ToInt, Some(a)) => a.floor(),
            (Op::Le, Some(a)) => {
                return Evaluation::Value(numbers.all(|b| a <= b).into());
            }
            (_, Some(first)) => {
                let mut result = first.clone();
                for next in numbers {
                    if !pay_for(terms, op, &result, next) {
                        return Evaluation::TooLarge;
                    }
                    match op {
                        Op::Add => result += next,
                        Op::Mul => result *= next,
                        _ if next.is_zero() => return Evaluation::Unspecified,
                        Op::Div => result /= next,
                        Op::IntDiv => result = result.div_euclid(next),
                        _ => result = result.rem_euclid(next),
                    }
                }
                result
            }
            (_, None) => return Evaluation::Unspecified,
        };
        Evaluation::Value(terms.number(value, sort))
    }
}

/// Charges the meter for an operation on long numbers. Says whether it is small enough to carry out.
#[inline]
fn pay_for(terms: &Terms, op: Op, a: &Rational, b: &Rational) -> bool {
    let (shorter, longer) =
        (a.bit_length().min(b.bit_length()), a.bit_length().max(b.bit_length()));
    let has_fraction = op == Op::Div || !a.is_integer() || !b.is_integer();
    if shorter <= SHORT_BITS && longer <= MAX_PRODUCT_BITS || op == Op::Add && !has_fraction {
        return true;
    }
    let grows = op == Op::Mul || has_fraction;
    if grows && shorter + longer > MAX_PRODUCT_BITS || has_fraction && shorter > MAX_FRACTION_BITS {
        return false;
    }
    // Reducing a fraction is quadratic, and multiplying or dividing integers is somewhat faster.
    let rows = if has_fraction { shorter / SHORT_BITS } else { (shorter / SHORT_BITS).isqrt() };
    terms.meter().spend((rows * longer / 64) as u64).is_ok()
}

fn build(terms: &mut Terms, application: Application) -> Result<TermId, String> {
    let Application { name, indices, .. } = application;
    let (sort, args) = checked_arguments(terms, application)?;
    let first = args[0];
    if name == "divisible" {
        let [Index::Numeral(divisor)] = indices else {
            return Err("`divisible` takes one numeral index, as in `(_ divisible 3)`".into());
        };
        if !divisor.is_positive() || !divisor.is_integer() {
            return Err("the index of `divisible` must be positive".into());
        }
        let (divisor, zero) = (terms.int(divisor.clone()), terms.int(0));
        let remainder = terms.mk(Op::Mod, sort, &[first, divisor]);
        return Ok(terms.eq(remainder, zero));
    }
    if !indices.is_empty() {
        return Err(format!("`{name}` takes no indices"));
    }
    let chain = |terms: &mut Terms, link: fn(&mut Terms, TermId, TermId) -> TermId| {
        let links: TermList = args.windows(2).map(|pair| link(terms, pair[0], pair[1])).collect();
        terms.and(&links)
    };
    let fold = |terms: &mut Terms, op: Op| {
        args[1..].iter().fold(first, |left, &right| terms.mk(op, sort, &[left, right]))
    };
    Ok(match name {
        "+" => terms.sum(sort, &args),
        "-" if args.len() == 1 => negate(terms, first),
        "-" => {
            let mut summands = args.clone();
            summands[1..].iter_mut().for_each(|summand| *summand = negate(terms, *summand));
            terms.sum(sort, &summands)
        }
        "*" if args.len() > 1 => terms.mk(Op::Mul, sort, &args),
        "/" => match (terms.as_number(first), terms.as_number(args[1]), args.len()) {
            (Some(a), Some(b), 2)
                if !b.is_zero() && a.bit_length() + b.bit_length() <= MAX_FOLDED_BITS =>
            {
                terms.number(a / b, sort)
            }
            _ => fold(terms, Op::Div),
        },
        "div" => fold(terms, Op::IntDiv),
        "mod" => fold(terms, Op::Mod),
        "rem" => {
            let remainder = fold(terms, Op::Mod);
            with_sign_of(terms, args[1], remainder)
        }
        "abs" => with_sign_of(terms, first, first),
        "<=" => chain(terms, Terms::le),
        "<" => chain(terms, Terms::lt),
        ">=" => chain(terms, |terms, a, b| terms.le(b, a)),
        ">" => chain(terms, |terms, a, b| terms.lt(b, a)),
        "to_int" => terms.mk(Op::ToInt, SortId::INT, &[first]),
        "is_int" => {
            let floor = terms.mk(Op::ToInt, SortId::INT, &[first]);
            let floor = terms.to_real(floor);
            terms.eq(floor, first)
        }
        // A product of one factor, and `to_real`, whose argument is converted already.
        _ => first,
    })
}

/// The sort that the operator works in, and its one or more arguments converted to that sort.
fn checked_arguments(
    terms: &mut Terms,
    Application { name, args, .. }: Application,
) -> Result<(SortId, TermList), String> {
    let (fits, expected) = match name {
        "+" | "-" | "*" => (!args.is_empty(), "at least 1 argument"),
        "mod" | "rem" => (args.len() == 2, "2 arguments"),
        "abs" | "to_real" | "to_int" | "is_int" | "divisible" => (args.len() == 1, "1 argument"),
        _ => (args.len() >= 2, "at least 2 arguments"),
    };
    if !fits {
        return Err(format!("`{name}` takes {expected}, but has {}", args.len()));
    }
    let integers_only = matches!(name, "div" | "mod" | "rem" | "divisible");
    let mut real = matches!(name, "/" | "to_real" | "to_int" | "is_int");
    for (position, &arg) in (1..).zip(args) {
        let sort = terms.sort(arg);
        if !sort.is_numeric() || integers_only && sort != SortId::INT {
            let expected = if integers_only { "Int" } else { "Int or Real" };
            let found = terms.sort_text(sort);
            return Err(format!(
                "argument {position} of `{name}` has sort {found}, not {expected}"
            ));
        }
        real |= sort == SortId::REAL;
    }
    Ok(if real {
        (SortId::REAL, args.iter().map(|&arg| terms.to_real(arg)).collect())
    } else {
        (SortId::INT, args.into())
    })
}

fn negate(terms: &mut Terms, term: TermId) -> TermId {
    match terms.as_number(term) {
        Some(value) => terms.number(-value, terms.sort(term)),
        None => terms.scale(Rational::MINUS_ONE, term),
    }
}

/// `term`, negated if `sign` is negative.
fn with_sign_of(terms: &mut Terms, sign: TermId, term: TermId) -> TermId {
    let zero = terms.number(Rational::ZERO, terms.sort(sign));
    let (non_negative, negated) = (terms.le(zero, sign), negate(terms, term));
    terms.ite(non_negative, term, negated)
}
