//! The sorts of the connectives, the binders, and the operators of numbers and datatypes.

use bough_term::{Op, SortId, SortKind, TermId, Terms};
use rustc_hash::FxHashSet;

use super::Application;
use crate::binders::make;

const BOOL: SortId = SortId::BOOL;
const INT: SortId = SortId::INT;
const REAL: SortId = SortId::REAL;

pub(super) fn term(terms: &mut Terms, application: &Application<'_>) -> Option<TermId> {
    let &Application { name, indices, args, sorts, sort } = application;
    let all_are = |wanted: SortId| sorts.iter().all(|&found| found == wanted);
    let is_of_values = |sort: SortId| terms.sort_kind(sort) != SortKind::Function;
    let (op, result) = match (name, indices, sorts) {
        ("true", [], []) => (Op::True, BOOL),
        ("false", [], []) => (Op::False, BOOL),
        ("not", [], [BOOL]) => (Op::Not, BOOL),
        ("and", [], [_, ..]) if all_are(BOOL) => (Op::And, BOOL),
        ("or", [], [_, ..]) if all_are(BOOL) => (Op::Or, BOOL),
        ("=", [], &[a, b]) if a == b && is_of_values(a) => (Op::Eq, BOOL),
        ("distinct", [], &[a, _, ..]) if all_are(a) && is_of_values(a) => (Op::Distinct, BOOL),
        ("ite", [], &[BOOL, a, b]) if a == b => (Op::Ite, a),
        ("forall", [], [_, .., BOOL]) => (Op::Forall(bound_count(terms, args)?), BOOL),
        ("exists", [], [_, .., BOOL]) => (Op::Exists(bound_count(terms, args)?), BOOL),
        ("lambda", [], [_, ..]) if terms.sort_params(sort) == sorts => {
            bound_count(terms, args)?;
            (Op::Lambda, sort)
        }
        ("number", [value], []) if sort.is_numeric() => {
            return Some(terms.number(value.clone(), sort));
        }
        ("number", [above, below], []) if sort == REAL && below.is_positive() => {
            return Some(terms.number(above / below, sort));
        }
        ("+", [], [_, ..]) if sort.is_numeric() && all_are(sort) => (Op::Add, sort),
        ("*", [], [_, ..]) if sort.is_numeric() && all_are(sort) => (Op::Mul, sort),
        ("<=", [], [INT, INT] | [REAL, REAL]) => (Op::Le, BOOL),
        ("/", [], [REAL, REAL]) => (Op::Div, REAL),
        ("div", [], [INT, INT]) => (Op::IntDiv, INT),
        ("mod", [], [INT, INT]) => (Op::Mod, INT),
        ("to_real", [], [INT]) => (Op::ToReal, REAL),
        ("to_int", [], [REAL]) => (Op::ToInt, INT),
        _ => return None,
    };
    Some(make(terms, op, result, args))
}

/// How many arguments come before the body, if they are different variables.
fn bound_count(terms: &Terms, args: &[TermId]) -> Option<u32> {
    let (_, bound) = args.split_last()?;
    let mut seen = FxHashSet::default();
    let is_new_variable =
        |&arg: &TermId| matches!(terms.op(arg), Op::Variable(_)) && seen.insert(arg);
    if bound.iter().all(is_new_variable) { bound.len().try_into().ok() } else { None }
}

/// `(_ construct C)`, `(_ field C n)` or `(_ is C)`.
pub(super) fn datatype_term(
    terms: &mut Terms,
    &Application { name, args, sorts, sort, .. }: &Application<'_>,
    constructor: &str,
    field: Option<usize>,
) -> Option<TermId> {
    let datatype = if name == "construct" { sort } else { *sorts.first()? };
    let mut constructors = terms.constructors_of(datatype).iter().copied();
    let constructor = constructors.find(|&it| *terms.constructor(it).name == *constructor)?;
    let fields = terms.field_sorts(datatype, constructor);
    match (name, field, args) {
        ("construct", None, _) if fields == sorts => Some(terms.construct(sort, constructor, args)),
        ("field", Some(at), &[whole]) if fields.get(at) == Some(&sort) => {
            Some(terms.select(constructor, at, whole))
        }
        ("is", None, &[whole]) if sort == BOOL => Some(terms.test(constructor, whole)),
        _ => None,
    }
}
